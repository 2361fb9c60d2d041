#include "supervisor.h"

#include <stdatomic.h>

#include "esp_timer.h"

#include "base/board.h"
#include "base/boot.h"
#include "base/cells.h"
#include "base/deadlines.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/faults.h"
#include "base/hooks.h"
#include "base/trace.h"
#include "drivers/adc.h"
#include "drivers/outputs.h"
#include "drivers/pixels.h"
#include "drivers/power.h"
#include "drivers/radio/frames.h"
#include "drivers/radio/radio.h"
#include "drivers/usb.h"
#include "runtime/imports.h"
#include "runtime/policy.h"
#include "runtime/sleep.h"
#include "runtime/timers.h"
#include "update/update.h"

/* After this many faults in a row with nothing to fall back on, the device rests with no policy. */
#define MAX_FAULTS 3u

/* Running this long ends a row of faults. Resting this long ends in deep sleep. */
#define QUIET_US CATNAP_MS(60000)

static catnap_record_t record;
static catnap_cause_t next_cause;
static bool start_pending;
static bool follows_another;
static _Atomic uint32_t faults;

static void remember(unsigned faults_in_a_row, bool motors_locked)
{
    record.faults_in_a_row = (uint8_t)(faults_in_a_row < MAX_FAULTS ? faults_in_a_row : MAX_FAULTS);
    record.motors_locked = motors_locked;
    catnap_record_store(record);
    catnap_outputs_lock_motors(motors_locked);
}

catnap_cause_t catnap_supervisor_init(void)
{
    const catnap_record_t before = catnap_record_load();
    next_cause = catnap_boot_cause();
    start_pending = true;
    if (next_cause == CATNAP_CAUSE_FAULT) {
        remember(before.faults_in_a_row + 1u, true);
    } else if (next_cause == CATNAP_CAUSE_BROWN_OUT) {
        remember(before.faults_in_a_row, true);
    } else {
        /* Every other boot is someone's doing. A timer's is not. */
        remember(0, next_cause == CATNAP_CAUSE_TIMER && before.motors_locked);
    }
    return next_cause;
}

/* Leaves nothing of the policy running or waiting. */
static void stop(catnap_cause_t next)
{
    catnap_outputs_off();
    catnap_pixels_off();
    catnap_adc_cancel();
    catnap_sleep_cancel();
    for (unsigned timer = 0; timer < CATNAP_MAX_TIMERS; timer++) {
        catnap_timer_stop(timer);
    }
    catnap_cell_store(CATNAP_CELL_SIGNAL, 0);
    catnap_imports_forget();
    catnap_policy_unload();
    next_cause = next;
    follows_another = true;
    start_pending = true;
}

void catnap_supervisor_swap(void)
{
    stop(CATNAP_CAUSE_SWAP);
    remember(0, false);
    catnap_outputs_end_emergency();
}

void catnap_supervisor_fault(const char *reason)
{
    stop(CATNAP_CAUSE_FAULT);
    atomic_fetch_add(&faults, 1);
    ESP_LOGE(CATNAP_TAG, "fault: %s", reason);
    catnap_trace(CATNAP_TRACE_FAULT, catnap_fault_kind(reason), reason);
    remember(catnap_update_fall_back(reason) ? 0u : record.faults_in_a_row + 1u, true);
    catnap_host_wake(CATNAP_WAKE_SETTLE);
}

/* With no policy, spend as little as the shim can decide on by itself. */
static void rest(void)
{
    ESP_LOGE(CATNAP_TAG, "guard: no policy runs after %u faults in a row", MAX_FAULTS);
    catnap_trace(CATNAP_TRACE_GUARD, CATNAP_GUARD_NO_POLICY, NULL);
    (void)catnap_power_ask(80, 40, true);
    catnap_cell_store(CATNAP_CELL_SCAN_MS, 0);
    catnap_cell_store(CATNAP_CELL_BRIGHTNESS, 0);
    catnap_cell_store(CATNAP_CELL_STICK_MS, 1000);
}

static const char *load_and_start(void)
{
    size_t size = 0;
    const uint8_t *image = catnap_update_image(&size);
    const char *failure = catnap_policy_load(image, size);
    catnap_update_loaded(failure, next_cause);
    if (failure != NULL) {
        return failure;
    }
    ESP_LOGI(CATNAP_TAG, "policy %s started: %s", catnap_policy_name(),
             catnap_cause_name(next_cause));
    catnap_trace(CATNAP_TRACE_POLICY_STARTED, next_cause, NULL);
    catnap_outputs_reconnect();
    return catnap_policy_start(next_cause);
}

void catnap_supervisor_settle(void)
{
    if (!start_pending) {
        return;
    }
    start_pending = false;
    if (follows_another) {
        catnap_frames_policy_forget();
        catnap_host_discard_events();
    }
    catnap_radio_reset();
    catnap_hooks_note_change();
    if (record.faults_in_a_row > 0) {
        catnap_deadline_after(CATNAP_DEADLINE_SUPERVISOR, QUIET_US);
    }
    if (record.faults_in_a_row >= MAX_FAULTS) {
        rest();
        return;
    }
    (void)catnap_power_ask(160, 160, false);
    const char *failure = load_and_start();
    if (failure != NULL) {
        catnap_supervisor_fault(failure);
    }
}

/* A wake from this sleep is someone's press, and gets the policy another chance. */
static void sleep_until_pressed(void)
{
    const catnap_role_t *inputs[CATNAP_MAX_OF_KIND];
    const unsigned count = catnap_board_collect(CATNAP_ROLE_INPUT, inputs, CATNAP_MAX_OF_KIND);
    catnap_wake_t wake = {.application = true};
    for (unsigned i = 0; i < count; i++) {
        if ((inputs[i]->flags & CATNAP_ROLE_WAKES) != 0) {
            catnap_wake_add(&wake, inputs[i]);
        }
    }
    catnap_sleep_ask(&wake);
}

void catnap_supervisor_deadline(void)
{
    if (catnap_policy_loaded()) {
        remember(0, record.motors_locked);
        return;
    }
    if (!start_pending && !catnap_usb_host()) {
        sleep_until_pressed();
    }
    catnap_deadline_after(CATNAP_DEADLINE_SUPERVISOR, QUIET_US);
}

void catnap_supervisor_deliver_due(uint32_t event, int64_t due_us)
{
    const char *failure = catnap_policy_loaded() ? catnap_policy_handle(event, due_us) : NULL;
    if (failure != NULL) {
        catnap_supervisor_fault(failure);
    }
}

void catnap_supervisor_deliver(uint32_t event)
{
    catnap_supervisor_deliver_due(event, esp_timer_get_time());
}

void catnap_supervisor_pressed(void)
{
    if (record.motors_locked) {
        remember(record.faults_in_a_row, false);
    }
}

const char *catnap_supervisor_try(const uint8_t *bytes, size_t size)
{
    return catnap_policy_try(bytes, size);
}

uint32_t catnap_supervisor_faults(void)
{
    return atomic_load(&faults);
}
