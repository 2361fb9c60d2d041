/* catnap's task writes a request; the worker carries it out and writes it back as done. */
#include "radio.h"

#include <stdatomic.h>

#include "base/cells.h"
#include "base/deadlines.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/hooks.h"
#include "drivers/outputs.h"
#include "drivers/radio/espnow.h"
#include "drivers/radio/frames.h"
#include "drivers/radio/gate.h"

/* A request is one word: the mode, the channel, and a count of restarts. A stop has no channel. */
#define MODE_MASK     0xffu
#define CHANNEL_SHIFT 8
#define RESTART_SHIFT 16

#define RETRY_US CATNAP_MS(1000)

static _Atomic uint32_t requested;
static _Atomic uint32_t done;

static uint32_t asked_mode;
static uint32_t asked_channel = 1;
static bool held;
static uint32_t held_channel;
static uint16_t restarts;
static bool suspended;
static bool needs_request;
static bool calibrated;
static bool reported_ready;
/* The policy has asked for a start or another channel, and has not had its event yet. */
static bool ready_event_due;
static bool was_ready_for_policy;
static uint32_t failed_request; /* the last one whose failure was reported */

static uint32_t mode_of(uint32_t request)
{
    return request & MODE_MASK;
}

void catnap_radio_request(catnap_radio_mode_t mode, uint32_t channel)
{
    ready_event_due =
        mode != CATNAP_RADIO_OFF &&
        (ready_event_due || asked_mode == CATNAP_RADIO_OFF || channel != asked_channel);
    asked_mode = mode;
    asked_channel = mode != CATNAP_RADIO_OFF ? channel : asked_channel;
    needs_request = true;
    catnap_cell_store(CATNAP_CELL_RADIO, mode);
}

void catnap_radio_reset(void)
{
    asked_mode = CATNAP_RADIO_OFF;
    reported_ready = false;
    ready_event_due = false;
    was_ready_for_policy = false;
    needs_request = true;
}

bool catnap_radio_was_ready_for_policy(void)
{
    return was_ready_for_policy;
}

static bool is_done(void)
{
    return atomic_load(&done) == atomic_load(&requested);
}

void catnap_radio_send_for_policy(const uint8_t *data, size_t size)
{
    /* The policy was told that the radio is ready, but it is changing channel, or coming back after
     * a deep sleep that was cancelled. */
    const bool is_restarting = reported_ready && !suspended && asked_mode != CATNAP_RADIO_OFF &&
                               (ready_event_due || !is_done());
    catnap_frames_policy_send(data, size, is_restarting);
}

/* The event waits for the outcome of a frame, since a policy may well answer it with another. */
static bool can_report_ready(void)
{
    return ready_event_due && !suspended && is_done() && catnap_radio_ready() &&
           !catnap_frames_policy_is_sending();
}

void catnap_radio_hold(bool hold, uint32_t channel)
{
    needs_request |= hold != held || channel != held_channel;
    held = hold;
    held_channel = channel;
}

void catnap_radio_restart(void)
{
    restarts++;
    needs_request = true;
}

void catnap_radio_suspend(bool suspend)
{
    if (suspend != suspended) {
        suspended = suspend;
        needs_request = true;
        catnap_radio_apply();
    }
}

bool catnap_radio_stopped(void)
{
    const uint32_t request = atomic_load(&requested);
    return mode_of(request) == CATNAP_RADIO_OFF && atomic_load(&done) == request;
}

static void send_request(void)
{
    needs_request = false;
    catnap_cell_store(CATNAP_CELL_RADIO, asked_mode);

    const uint32_t mode = held ? CATNAP_RADIO_LISTENING : asked_mode;
    const uint32_t channel = held_channel != 0 ? held_channel : asked_channel;
    const uint32_t before = atomic_load(&requested);
    uint32_t request = mode | (channel << CHANNEL_SHIFT) | ((uint32_t)restarts << RESTART_SHIFT);
    if (suspended || mode == CATNAP_RADIO_OFF) {
        /* Each stop is a new word, so that an old one in `done` cannot pass for it. */
        request =
            mode_of(before) == CATNAP_RADIO_OFF ? before : (uint32_t)++restarts << RESTART_SHIFT;
    }
    if (request != before) {
        /* The first start after a boot may write the radio's calibration to NVS. */
        if (!calibrated && mode_of(request) != CATNAP_RADIO_OFF) {
            catnap_outputs_pause_motors(CATNAP_PAUSE_RADIO, true);
        }
        atomic_store(&requested, request);
        catnap_notify_worker(CATNAP_WORK_RADIO);
    } else if (reported_ready != catnap_radio_ready() || catnap_frames_policy_is_sending()) {
        catnap_notify(CATNAP_NOTIFY_RADIO);
    }
}

void catnap_radio_apply(void)
{
    if (needs_request) {
        send_request();
    }
    if (can_report_ready()) {
        catnap_notify(CATNAP_NOTIFY_RADIO);
    }
}

uint32_t catnap_radio_step(void)
{
    /* The policy may have asked for something else earlier in this step. */
    if (needs_request) {
        send_request();
    }
    const uint32_t request = atomic_load(&requested);
    const bool finished = is_done();
    const bool is_ready = catnap_radio_ready();
    const bool failed =
        finished && !is_ready && mode_of(request) != CATNAP_RADIO_OFF && request != failed_request;
    const bool for_policy = is_ready && asked_mode != CATNAP_RADIO_OFF;

    catnap_hooks_note_change();
    if (finished && !calibrated) {
        calibrated = is_ready;
        catnap_outputs_pause_motors(CATNAP_PAUSE_RADIO, false);
    }
    if (failed) {
        failed_request = request;
        catnap_deadline_after(CATNAP_DEADLINE_RADIO, RETRY_US);
    }
    if (finished) {
        catnap_frames_policy_release();
    }
    /* The policy is not told of a stop for deep sleep. */
    if (finished && !suspended && (failed || for_policy != reported_ready || can_report_ready())) {
        reported_ready = for_policy;
        ready_event_due = false;
        was_ready_for_policy |= for_policy;
        return catnap_event(CATNAP_EVENT_RADIO, 0, for_policy);
    }
    return CATNAP_NO_EVENT;
}

/* Returns false while a task is still sending. The worker is notified when it has finished. */
static bool stop(void)
{
    if (!catnap_gate_close()) {
        return false;
    }
    catnap_frames_stop_listening();
    catnap_espnow_stop();
    catnap_frames_abandon();
    return true;
}

void catnap_radio_work(void)
{
    const uint32_t request = atomic_load(&requested);
    const uint32_t before = atomic_load(&done);
    const uint32_t mode = mode_of(request);
    if (request == before && catnap_radio_ready() == (mode != CATNAP_RADIO_OFF)) {
        return;
    }
    const bool only_mode_differs =
        catnap_radio_ready() && (request & ~MODE_MASK) == (before & ~MODE_MASK);
    if (!only_mode_differs && !stop()) {
        return;
    }
    if (mode != CATNAP_RADIO_OFF) {
        const uint32_t channel = (request >> CHANNEL_SHIFT) & 0xffu;
        if ((only_mode_differs || CATNAP_OK(catnap_espnow_start(channel))) &&
            CATNAP_OK(catnap_espnow_set_mode((catnap_radio_mode_t)mode))) {
            catnap_gate_open();
        } else {
            (void)stop(); /* if a sender holds it up, the worker comes back */
        }
    }
    atomic_store(&done, request);
    catnap_notify(CATNAP_NOTIFY_RADIO);
}
