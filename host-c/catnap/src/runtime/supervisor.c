#include "supervisor.h"

#include <stdatomic.h>

#include "esp_timer.h"

#include "base/board.h"
#include "base/boot.h"
#include "base/cells.h"
#include "base/deadlines.h"
#include "base/embedded.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/faults.h"
#include "base/hooks.h"
#include "base/options.h"
#include "base/trace.h"
#include "base/values.h"
#include "drivers/adc.h"
#include "drivers/outputs.h"
#include "drivers/pixels.h"
#include "drivers/power.h"
#include "drivers/radio/radio.h"
#include "drivers/usb.h"
#include "runtime/imports.h"
#include "runtime/policy.h"
#include "runtime/sleep.h"
#include "runtime/timers.h"

/* After this many faults in a row with nothing to fall back on, the device idles with no policy. */
#define MAX_FAULTS 3u

/* A policy that runs this long resets the count. With no policy, deep sleep follows after it. */
#define QUIET_US CATNAP_MS(60000)

static const catnap_policy_source_t *source;
static catnap_record_t record;
static catnap_cause_t next_cause;
static catnap_start_t pending_start;
static _Atomic uint32_t faults;

static void store_record(unsigned faults_in_a_row, bool motors_locked)
{
    record.faults_in_a_row = (uint8_t)(faults_in_a_row < MAX_FAULTS ? faults_in_a_row : MAX_FAULTS);
    record.motors_locked = motors_locked;
    catnap_record_store(record);
    catnap_outputs_lock_motors(motors_locked);
}

catnap_cause_t catnap_supervisor_init(const catnap_policy_source_t *policy_source)
{
    source = policy_source;
    const catnap_record_t before = catnap_record_load();
    next_cause = catnap_boot_cause();
    pending_start = CATNAP_START_FIRST;
    if (next_cause == CATNAP_CAUSE_FAULT) {
        store_record(before.faults_in_a_row + 1u, true);
    } else if (next_cause == CATNAP_CAUSE_BROWN_OUT) {
        store_record(before.faults_in_a_row, true);
    } else {
        /* A person caused any other boot but a timer's, so motors may run again. */
        store_record(0, next_cause == CATNAP_CAUSE_TIMER && before.motors_locked);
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
    pending_start = CATNAP_START_NEXT;
}

void catnap_supervisor_swap(void)
{
    stop(CATNAP_CAUSE_SWAP);
    store_record(0, false);
    catnap_outputs_end_emergency();
}

void catnap_supervisor_fault(const char *reason)
{
    stop(CATNAP_CAUSE_FAULT);
    atomic_fetch_add(&faults, 1);
    ESP_LOGE(CATNAP_TAG, "fault: %s", reason);
    catnap_trace(CATNAP_TRACE_FAULT, catnap_fault_kind(reason), reason);
    const bool has_another = source != NULL && source->fall_back(reason);
    store_record(has_another ? 0u : record.faults_in_a_row + 1u, true);
    catnap_notify(CATNAP_NOTIFY_APPLY);
}

/* With no policy, spend as little as the shim can decide on by itself. */
static void idle_without_policy(void)
{
    ESP_LOGE(CATNAP_TAG, "guard: no policy runs after %u faults in a row", MAX_FAULTS);
    catnap_trace(CATNAP_TRACE_GUARD, CATNAP_GUARD_NO_POLICY, NULL);
    (void)catnap_power_request(80, 40, true);
    catnap_values_idle();
}

static const char *load_and_start(void)
{
    size_t size = catnap_embedded()->policy_size;
    const uint8_t *image = source != NULL ? source->image(&size) : catnap_embedded()->policy;
    const char *failure = catnap_policy_load(image, size, catnap_imports);
    if (source != NULL) {
        source->loaded(failure, next_cause);
    }
    if (failure != NULL) {
        return failure;
    }
    ESP_LOGI(CATNAP_TAG, "policy %s started: %s", catnap_policy_name(),
             catnap_cause_name(next_cause));
    catnap_trace(CATNAP_TRACE_POLICY_STARTED, next_cause, NULL);
    catnap_outputs_reconnect();
    return catnap_policy_start(next_cause);
}

catnap_start_t catnap_supervisor_pending_start(void)
{
    return pending_start;
}

void catnap_supervisor_start(void)
{
    pending_start = CATNAP_START_NONE;
    if (CATNAP_HAS_RADIO) {
        catnap_radio_reset();
    }
    catnap_hooks_note_change();
    if (record.faults_in_a_row > 0) {
        catnap_deadline_after(CATNAP_DEADLINE_SUPERVISOR, QUIET_US);
    }
    if (record.faults_in_a_row >= MAX_FAULTS) {
        idle_without_policy();
        return;
    }
    (void)catnap_power_request(160, 160, false);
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
    catnap_sleep_request(&wake);
}

void catnap_supervisor_deadline(void)
{
    if (catnap_policy_loaded()) {
        store_record(0, record.motors_locked);
        return;
    }
    if (pending_start == CATNAP_START_NONE && !catnap_usb_host()) {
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
    if (event != CATNAP_NO_EVENT) {
        catnap_supervisor_deliver_due(event, esp_timer_get_time());
    }
}

void catnap_supervisor_pressed(void)
{
    if (record.motors_locked) {
        store_record(record.faults_in_a_row, false);
    }
}

const char *catnap_supervisor_try(const uint8_t *bytes, size_t size)
{
    return catnap_policy_try(bytes, size, catnap_imports);
}

uint32_t catnap_supervisor_faults(void)
{
    return atomic_load(&faults);
}
