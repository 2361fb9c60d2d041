/* catnap's task writes an order; the worker carries it out and writes it back as done. */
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
#include "runtime/supervisor.h"

/* An order is one word: the mode, the channel, and a count of restarts. A stop has no channel. */
#define MODE_MASK     0xffu
#define CHANNEL_SHIFT 8
#define RESTART_SHIFT 16

#define RETRY_US CATNAP_MS(1000)

static _Atomic uint32_t ordered;
static _Atomic uint32_t done;
static _Atomic uint32_t ready;
static _Atomic uint32_t users;
static _Atomic uint32_t stop_waits; /* for the last user to leave */

static uint32_t asked_mode;
static uint32_t asked_channel = 1;
static bool held;
static uint32_t held_channel;
static uint16_t restarts;
static bool suspended;
static bool reconsider;
static bool calibrated;
static bool told_ready;
static bool owes_ready; /* the policy has asked for a start or another channel, and has not heard */
static bool has_served_policy;
static uint32_t told_failure; /* the order */

static uint32_t mode_of(uint32_t order)
{
    return order & MODE_MASK;
}

bool catnap_radio_ready(void)
{
    return atomic_load(&ready) != 0;
}

/* A user is counted before it looks at `ready`, and the worker clears that before it counts. */
bool catnap_radio_enter(void)
{
    atomic_fetch_add(&users, 1);
    if (!catnap_radio_ready()) {
        catnap_radio_leave();
        return false;
    }
    return true;
}

void catnap_radio_leave(void)
{
    if (atomic_fetch_sub(&users, 1) == 1 && atomic_load(&stop_waits) != 0) {
        catnap_host_work(CATNAP_WORK_RADIO);
    }
}

void catnap_radio_ask(catnap_radio_mode_t mode, uint32_t channel)
{
    owes_ready = mode != CATNAP_RADIO_OFF &&
                 (owes_ready || asked_mode == CATNAP_RADIO_OFF || channel != asked_channel);
    asked_mode = mode;
    asked_channel = mode != CATNAP_RADIO_OFF ? channel : asked_channel;
    reconsider = true;
    catnap_cell_store(CATNAP_CELL_RADIO, mode);
}

void catnap_radio_reset(void)
{
    asked_mode = CATNAP_RADIO_OFF;
    told_ready = false;
    owes_ready = false;
    has_served_policy = false;
    reconsider = true;
}

bool catnap_radio_has_served_policy(void)
{
    return has_served_policy;
}

static bool is_done(void)
{
    return atomic_load(&done) == atomic_load(&ordered);
}

bool catnap_radio_is_restarting(void)
{
    return told_ready && !suspended && asked_mode != CATNAP_RADIO_OFF && (owes_ready || !is_done());
}

/* The event waits for the outcome of a frame, since a policy may well answer it with another. */
static bool can_tell_ready(void)
{
    return owes_ready && !suspended && is_done() && catnap_radio_ready() &&
           !catnap_frames_policy_is_sending();
}

void catnap_radio_hold(bool hold, uint32_t channel)
{
    reconsider |= hold != held || channel != held_channel;
    held = hold;
    held_channel = channel;
}

void catnap_radio_restart(void)
{
    restarts++;
    reconsider = true;
}

void catnap_radio_suspend(bool suspend)
{
    if (suspend != suspended) {
        suspended = suspend;
        reconsider = true;
        catnap_radio_settle();
    }
}

bool catnap_radio_stopped(void)
{
    const uint32_t order = atomic_load(&ordered);
    return mode_of(order) == CATNAP_RADIO_OFF && atomic_load(&done) == order;
}

static void place_order(void)
{
    reconsider = false;
    catnap_cell_store(CATNAP_CELL_RADIO, asked_mode);

    const uint32_t mode = held ? CATNAP_RADIO_LISTENING : asked_mode;
    const uint32_t channel = held_channel != 0 ? held_channel : asked_channel;
    const uint32_t before = atomic_load(&ordered);
    uint32_t order = mode | (channel << CHANNEL_SHIFT) | ((uint32_t)restarts << RESTART_SHIFT);
    if (suspended || mode == CATNAP_RADIO_OFF) {
        /* Each stop is a new word, so that an old one in `done` cannot pass for it. */
        order =
            mode_of(before) == CATNAP_RADIO_OFF ? before : (uint32_t)++restarts << RESTART_SHIFT;
    }
    if (order != before) {
        /* The first start after a boot may write the radio's calibration to NVS. */
        if (!calibrated && mode_of(order) != CATNAP_RADIO_OFF) {
            catnap_outputs_pause_motors(CATNAP_PAUSE_RADIO, true);
        }
        atomic_store(&ordered, order);
        catnap_host_work(CATNAP_WORK_RADIO);
    } else if (told_ready != catnap_radio_ready() || catnap_frames_policy_is_sending()) {
        catnap_host_wake(CATNAP_WAKE_RADIO);
    }
}

void catnap_radio_settle(void)
{
    if (reconsider) {
        place_order();
    }
    if (can_tell_ready()) {
        catnap_host_wake(CATNAP_WAKE_RADIO);
    }
}

void catnap_radio_step(void)
{
    /* The policy may have asked for something else earlier in this step. */
    if (reconsider) {
        place_order();
    }
    const uint32_t order = atomic_load(&ordered);
    const bool finished = is_done();
    const bool is_ready = catnap_radio_ready();
    const bool failed =
        finished && !is_ready && mode_of(order) != CATNAP_RADIO_OFF && order != told_failure;
    const bool for_policy = is_ready && asked_mode != CATNAP_RADIO_OFF;

    catnap_hooks_note_change();
    if (finished && !calibrated) {
        calibrated = is_ready;
        catnap_outputs_pause_motors(CATNAP_PAUSE_RADIO, false);
    }
    if (failed) {
        told_failure = order;
        catnap_deadline_after(CATNAP_DEADLINE_RADIO, RETRY_US);
    }
    if (finished) {
        catnap_frames_policy_release();
    }
    /* A stop for deep sleep is the shim's own business. */
    if (finished && !suspended && (failed || for_policy != told_ready || can_tell_ready())) {
        told_ready = for_policy;
        owes_ready = false;
        has_served_policy |= for_policy;
        catnap_supervisor_deliver(catnap_event(CATNAP_EVENT_RADIO, 0, for_policy));
    }
    catnap_frames_policy_step();
}

/* Returns false while a sender is still inside; its leaving brings the worker back. */
static bool stop(void)
{
    atomic_store(&ready, 0);
    atomic_store(&stop_waits, 1);
    if (atomic_load(&users) != 0) {
        return false;
    }
    atomic_store(&stop_waits, 0);
    catnap_frames_stop_listening();
    catnap_espnow_stop();
    catnap_frames_abandon();
    return true;
}

void catnap_radio_work(void)
{
    const uint32_t order = atomic_load(&ordered);
    const uint32_t before = atomic_load(&done);
    const uint32_t mode = mode_of(order);
    if (order == before && catnap_radio_ready() == (mode != CATNAP_RADIO_OFF)) {
        return;
    }
    const bool only_mode_differs =
        catnap_radio_ready() && (order & ~MODE_MASK) == (before & ~MODE_MASK);
    if (!only_mode_differs && !stop()) {
        return;
    }
    if (mode != CATNAP_RADIO_OFF) {
        const uint32_t channel = (order >> CHANNEL_SHIFT) & 0xffu;
        if ((only_mode_differs || CATNAP_OK(catnap_espnow_start(channel))) &&
            CATNAP_OK(catnap_espnow_set_mode((catnap_radio_mode_t)mode))) {
            atomic_store(&ready, 1);
        } else {
            (void)stop(); /* if a sender holds it up, the worker comes back */
        }
    }
    atomic_store(&done, order);
    catnap_host_wake(CATNAP_WAKE_RADIO);
}
