#include "catnap.h"

#include <inttypes.h>

#include "sdkconfig.h"

#include "base/board.h"
#include "base/cells.h"
#include "base/deadlines.h"
#include "base/embedded.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/faults.h"
#include "base/hooks.h"
#include "base/queue.h"
#include "base/task.h"
#include "base/trace.h"
#include "drivers/adc.h"
#include "drivers/console.h"
#include "drivers/crash.h"
#include "drivers/flash_window.h"
#include "drivers/gpio.h"
#include "drivers/inputs.h"
#include "drivers/outputs.h"
#include "drivers/pixels.h"
#include "drivers/power.h"
#include "drivers/radio/espnow.h"
#include "drivers/radio/peers.h"
#include "drivers/radio/radio.h"
#include "drivers/settings.h"
#include "drivers/store.h"
#include "drivers/usb.h"
#include "runtime/policy.h"
#include "runtime/sleep.h"
#include "runtime/supervisor.h"
#include "update/update.h"

/* Wi-Fi's start and a P-256 check both run on it. */
#define WORKER_STACK_BYTES 6144

static catnap_task_t task;
static catnap_task_t worker;
static catnap_queue_t queue;
static uint32_t drops_logged;
static bool initialised;

void catnap_host_wake(uint32_t reasons)
{
    catnap_task_wake(&task, reasons);
}

void catnap_host_work(uint32_t reasons)
{
    catnap_task_wake(&worker, reasons);
}

void catnap_host_post(uint32_t event)
{
    (void)catnap_queue_push(&queue, event); /* it counts a drop, which the step then logs */
    catnap_host_wake(CATNAP_WAKE_QUEUE);
}

void catnap_host_drop(void)
{
    atomic_fetch_add(&queue.dropped, 1);
    catnap_host_wake(CATNAP_WAKE_QUEUE);
}

bool catnap_host_has_news(void)
{
    return atomic_load(&queue.claimed) != 0 || catnap_signal_is_pending();
}

/* An event that is pushed meanwhile wakes the task again, so the bound leaves none behind. */
static void drain_queue(void)
{
    for (unsigned i = 0; i < CATNAP_QUEUE_SIZE; i++) {
        const uint32_t event = catnap_queue_pop(&queue);
        if (event == 0) {
            break;
        }
        if (catnap_event_kind(event) == CATNAP_EVENT_INPUT) {
            catnap_inputs_edge(event);
        } else {
            catnap_supervisor_deliver(event);
        }
    }
    const uint32_t drops = atomic_load(&queue.dropped);
    if (drops != drops_logged) {
        ESP_LOGW(CATNAP_TAG, "guard: %" PRIu32 " events dropped", drops - drops_logged);
        catnap_trace(CATNAP_TRACE_GUARD, CATNAP_GUARD_EVENTS_DROPPED, NULL);
        drops_logged = drops;
        catnap_inputs_reread();
        for (unsigned cell = CATNAP_CELL_USER; cell < CATNAP_CELL_NAMED; cell++) {
            catnap_supervisor_deliver(catnap_event(CATNAP_EVENT_CELL, cell, 0));
        }
    }
}

void catnap_host_discard_events(void)
{
    drain_queue();
    (void)catnap_signal_take();
    (void)catnap_outputs_take_overrun();
}

/* Returns the reasons that the deadline stands for, if its work comes later in the step. */
static uint32_t meet(unsigned deadline, int64_t due_us)
{
    switch (deadline) {
    case CATNAP_DEADLINE_ANALOG:
        catnap_adc_deadline();
        return 0;
    case CATNAP_DEADLINE_RADIO:
        catnap_radio_restart();
        return 0;
    case CATNAP_DEADLINE_SUPERVISOR:
        catnap_supervisor_deadline();
        return 0;
    case CATNAP_DEADLINE_PIXELS:
        return CATNAP_WAKE_SETTLE;
    case CATNAP_DEADLINE_USB:
        return CATNAP_WAKE_USB;
    case CATNAP_DEADLINE_FLASH:
        return CATNAP_WAKE_FLASH;
    case CATNAP_DEADLINE_UPDATE:
        return CATNAP_WAKE_UPDATE;
    default:
        catnap_supervisor_deliver_due(catnap_event(CATNAP_EVENT_TIMER, deadline, 0), due_us);
        return 0;
    }
}

static uint32_t meet_deadlines(void)
{
    uint32_t reasons = 0;
    unsigned deadline = 0;
    int64_t due_us = 0;
    for (unsigned i = 0; i < CATNAP_DEADLINE_COUNT && catnap_deadline_take(&deadline, &due_us);
         i++) {
        reasons |= meet(deadline, due_us);
    }
    return reasons;
}

/* What keeps people safe comes first, then input, then time. Flash comes last: it may stall. */
static void deliver(uint32_t reasons)
{
    if ((reasons & CATNAP_WAKE_OVERRUN) != 0 && catnap_outputs_take_overrun()) {
        catnap_supervisor_fault(catnap_fault_overrun);
    }
    if ((reasons & CATNAP_WAKE_EMERGENCY) != 0 && catnap_outputs_take_emergency()) {
        ESP_LOGW(CATNAP_TAG, "emergency stop");
        catnap_trace(CATNAP_TRACE_EMERGENCY_STOP, 0, NULL);
        catnap_supervisor_deliver(catnap_event(CATNAP_EVENT_EMERGENCY, 0, 0));
    }
    if ((reasons & CATNAP_WAKE_ACTIVITY) != 0 && catnap_signal_take()) {
        catnap_supervisor_deliver(catnap_event(CATNAP_EVENT_ACTIVITY, 0, 0));
    }
    if ((reasons & CATNAP_WAKE_QUEUE) != 0) {
        drain_queue();
    }
    if ((reasons & CATNAP_WAKE_REFUSAL) != 0) {
        catnap_sleep_step();
    }
    if ((reasons & CATNAP_WAKE_DEADLINE) != 0) {
        reasons |= meet_deadlines();
    }
    if ((reasons & CATNAP_WAKE_PRESS) != 0) {
        catnap_usb_pressed();
    }
    if ((reasons & CATNAP_WAKE_USB) != 0) {
        catnap_usb_step();
    }
    if ((reasons & CATNAP_WAKE_RADIO) != 0) {
        catnap_radio_step();
    }
    if ((reasons & CATNAP_WAKE_FLASH) != 0) {
        catnap_settings_step();
    }
    if ((reasons & (CATNAP_WAKE_UPDATE | CATNAP_WAKE_FLASH | CATNAP_WAKE_RADIO)) != 0) {
        catnap_update_step();
    }
}

/* Carries out what the policy has asked for, once, however often it changed its mind. */
static void settle(void)
{
    catnap_supervisor_settle();
    catnap_radio_settle();
    catnap_hooks_settle();
    catnap_pixels_settle();
    catnap_power_settle();
    catnap_usb_settle();
    catnap_flash_window_settle();
    catnap_sleep_settle();
    catnap_deadlines_settle();
}

static void step(uint32_t reasons)
{
    catnap_sleep_begin_step();
    catnap_supervisor_settle(); /* so that there is a policy to deliver to */
    deliver(reasons);
    settle();
}

static void work(uint32_t reasons)
{
    if ((reasons & CATNAP_WORK_RADIO) != 0) {
        catnap_radio_work();
    }
    if ((reasons & CATNAP_WORK_UPDATE) != 0) {
        catnap_update_work();
    }
}

esp_err_t catnap_init(void)
{
    if (initialised) {
        return ESP_OK;
    }
    const catnap_embedded_t *embedded = catnap_embedded();
    CATNAP_TRY(catnap_board_open(embedded->board, embedded->board_size));
    CATNAP_TRY(catnap_gpio_init());
    CATNAP_TRY(catnap_outputs_init());
    catnap_crash_init();
    catnap_pixels_init();
    catnap_espnow_share_antenna(true);
    CATNAP_TRY(catnap_adc_init());
    CATNAP_TRY(catnap_inputs_init());
    initialised = true;
    return ESP_OK;
}

esp_err_t catnap_start(void)
{
    static const catnap_task_config_t task_config = {
        .name = "catnap",
        .stack_bytes = CONFIG_CATNAP_TASK_STACK,
        .priority = CONFIG_CATNAP_TASK_PRIORITY,
        .step = step,
    };
    static const catnap_task_config_t worker_config = {
        .name = "catnap worker",
        .stack_bytes = WORKER_STACK_BYTES,
        .priority = CONFIG_CATNAP_TASK_PRIORITY - 1,
        .step = work,
    };
    static bool started;
    if (started) {
        return ESP_ERR_INVALID_STATE;
    }
    started = true;
    CATNAP_TRY(catnap_init());

    const catnap_cause_t boot = catnap_supervisor_init();
    CATNAP_TRY(catnap_watchdog_init());
    CATNAP_TRY(catnap_deadlines_init());
    CATNAP_TRY(catnap_usb_init(boot));
    catnap_store_init();
    catnap_peers_init();
    CATNAP_TRY(catnap_update_init(boot));
    catnap_record_activity();

    /* Late, so that the work above uses up most of the wait. */
    catnap_console_wait();
    ESP_LOGI(CATNAP_TAG, "board %s", catnap_board_name());

    CATNAP_TRY(catnap_task_start(&worker, &worker_config));
    CATNAP_TRY(catnap_task_start(&task, &task_config));
    /* Until now there was no task to wake. */
    catnap_host_wake(CATNAP_WAKE_EMERGENCY | CATNAP_WAKE_QUEUE | CATNAP_WAKE_USB |
                     CATNAP_WAKE_UPDATE);
    return ESP_OK;
}

void catnap_get_stats(catnap_stats_t *stats)
{
    *stats = (catnap_stats_t){
        .policy_calls = catnap_policy_calls(),
        .faults = catnap_supervisor_faults(),
        .events_dropped = atomic_load(&queue.dropped),
        .sleeps_refused = catnap_sleep_refusals(),
    };
}
