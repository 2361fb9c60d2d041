#include "dispatch.h"

#include <inttypes.h>

#include "base/deadlines.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/faults.h"
#include "base/options.h"
#include "base/queue.h"
#include "base/trace.h"
#include "drivers/activity.h"
#include "drivers/adc.h"
#include "drivers/inputs.h"
#include "drivers/outputs.h"
#include "drivers/radio/frames.h"
#include "drivers/radio/radio.h"
#include "drivers/settings.h"
#include "drivers/usb.h"
#include "runtime/policy.h"
#include "runtime/sleep.h"
#include "runtime/supervisor.h"

static uint32_t drops_logged;

/* Drivers know the board's roles. The policy has numbers of its own for those that it uses. */
static void deliver_from(const catnap_role_t *role, catnap_event_kind_t kind, uint32_t value)
{
    uint32_t index = 0;
    if (catnap_policy_role_index(role, &index)) {
        catnap_supervisor_deliver(catnap_event(kind, index, value));
    }
}

static void deliver_reading(void)
{
    uint32_t mv = 0;
    const catnap_role_t *role = catnap_adc_finish(&mv);
    deliver_from(role, CATNAP_EVENT_ANALOG, mv < UINT16_MAX ? mv : UINT16_MAX);
}

static void deliver_queued(uint32_t event)
{
    if (catnap_event_kind(event) != CATNAP_EVENT_INPUT) {
        catnap_supervisor_deliver(event);
        return;
    }
    const catnap_role_t *input = catnap_inputs_accept(event);
    if (input == NULL) {
        return;
    }
    if (catnap_event_value(event) != 0) {
        catnap_supervisor_pressed();
    }
    deliver_from(input, CATNAP_EVENT_INPUT, catnap_event_value(event));
}

/* An event that is posted meanwhile notifies the task again, so the bound leaves none behind. */
static void drain_queue(void)
{
    for (unsigned i = 0; i < CATNAP_QUEUE_SIZE; i++) {
        const uint32_t event = catnap_events_take();
        if (event == CATNAP_NO_EVENT) {
            break;
        }
        deliver_queued(event);
    }
    const uint32_t drops = catnap_events_dropped();
    if (drops == drops_logged) {
        return;
    }
    ESP_LOGW(CATNAP_TAG, "guard: %" PRIu32 " events dropped", drops - drops_logged);
    catnap_trace(CATNAP_TRACE_GUARD, CATNAP_GUARD_EVENTS_DROPPED, NULL);
    drops_logged = drops;
    for (unsigned pin = 0; pin < CATNAP_MAX_WATCHED; pin++) {
        deliver_queued(catnap_inputs_read(pin));
    }
    for (unsigned cell = 0; cell < CATNAP_USER_CELLS; cell++) {
        catnap_supervisor_deliver(catnap_event(CATNAP_EVENT_CELL, CATNAP_CELL_USER + cell, 0));
    }
}

void catnap_dispatch_start_policy(void)
{
    const catnap_start_t start = catnap_supervisor_pending_start();
    if (start == CATNAP_START_NEXT) {
        /* No policy is loaded, so these events go nowhere. An emergency stop stays pending. */
        if (CATNAP_HAS_RADIO) {
            catnap_frames_policy_forget();
        }
        drain_queue();
        (void)catnap_signal_take();
        (void)catnap_outputs_take_overrun();
    }
    if (start != CATNAP_START_NONE) {
        catnap_supervisor_start();
    }
}

/* Returns the reasons that the deadline stands for, if its work comes later in the step. */
static uint32_t handle_deadline(unsigned deadline, int64_t due_us)
{
    switch (deadline) {
    case CATNAP_DEADLINE_ANALOG:
        deliver_reading();
        return 0;
    case CATNAP_DEADLINE_RADIO:
        if (CATNAP_HAS_RADIO) {
            catnap_radio_restart();
        }
        return 0;
    case CATNAP_DEADLINE_SUPERVISOR:
        catnap_supervisor_deadline();
        return 0;
    case CATNAP_DEADLINE_PIXELS:
        return CATNAP_NOTIFY_APPLY;
    case CATNAP_DEADLINE_USB:
        return CATNAP_NOTIFY_USB;
    case CATNAP_DEADLINE_FLASH:
        return CATNAP_NOTIFY_FLASH;
    case CATNAP_DEADLINE_UPDATE:
        return CATNAP_NOTIFY_UPDATE;
    default:
        catnap_supervisor_deliver_due(catnap_event(CATNAP_EVENT_TIMER, deadline, 0), due_us);
        return 0;
    }
}

static uint32_t handle_deadlines(void)
{
    uint32_t reasons = 0;
    unsigned deadline = 0;
    int64_t due_us = 0;
    for (unsigned i = 0; i < CATNAP_DEADLINE_COUNT && catnap_deadline_take(&deadline, &due_us);
         i++) {
        reasons |= handle_deadline(deadline, due_us);
    }
    return reasons;
}

/* What keeps people safe comes first, then input, then time. Flash comes last: it may stall. */
uint32_t catnap_dispatch(uint32_t reasons)
{
    if ((reasons & CATNAP_NOTIFY_OVERRUN) != 0 && catnap_outputs_take_overrun()) {
        catnap_supervisor_fault(catnap_fault_overrun);
    }
    if ((reasons & CATNAP_NOTIFY_EMERGENCY) != 0 && catnap_outputs_take_emergency()) {
        ESP_LOGW(CATNAP_TAG, "emergency stop");
        catnap_trace(CATNAP_TRACE_EMERGENCY_STOP, 0, NULL);
        catnap_supervisor_deliver(catnap_event(CATNAP_EVENT_EMERGENCY, 0, 0));
    }
    if ((reasons & CATNAP_NOTIFY_ACTIVITY) != 0 && catnap_signal_take()) {
        catnap_supervisor_deliver(catnap_event(CATNAP_EVENT_ACTIVITY, 0, 0));
    }
    if ((reasons & CATNAP_NOTIFY_QUEUE) != 0) {
        drain_queue();
    }
    if ((reasons & CATNAP_NOTIFY_REFUSAL) != 0) {
        catnap_supervisor_deliver(catnap_sleep_take_refusal());
    }
    if ((reasons & CATNAP_NOTIFY_DEADLINE) != 0) {
        reasons |= handle_deadlines();
    }
    if ((reasons & CATNAP_NOTIFY_PRESS) != 0) {
        catnap_usb_pressed();
    }
    if ((reasons & CATNAP_NOTIFY_USB) != 0) {
        catnap_supervisor_deliver(catnap_usb_step());
    }
    if (CATNAP_HAS_RADIO && (reasons & CATNAP_NOTIFY_RADIO) != 0) {
        catnap_supervisor_deliver(catnap_radio_step());
        catnap_supervisor_deliver(catnap_frames_policy_take());
    }
    if ((reasons & CATNAP_NOTIFY_FLASH) != 0) {
        catnap_settings_step();
    }
    return reasons;
}
