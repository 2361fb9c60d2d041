/* Puts the shim together: its start, and the order of the work in a step of each task. */
#include "catnap.h"

#include "base/board.h"
#include "base/deadlines.h"
#include "base/embedded.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/hooks.h"
#include "base/options.h"
#include "base/task.h"
#include "drivers/adc.h"
#include "drivers/console.h"
#include "drivers/crash.h"
#include "drivers/flash_window.h"
#include "drivers/gpio.h"
#include "drivers/inputs.h"
#include "drivers/outputs.h"
#include "drivers/pixels.h"
#include "drivers/power.h"
#include "drivers/radio/peers.h"
#include "drivers/radio/radio.h"
#include "drivers/store.h"
#include "drivers/usb.h"
#include "runtime/dispatch.h"
#include "runtime/policy.h"
#include "runtime/sleep.h"
#include "runtime/supervisor.h"
#include "update/update.h"

/* Wi-Fi's start and a P-256 check both run on it. */
#define WORKER_STACK_BYTES 6144

#define UPDATE_REASONS (CATNAP_NOTIFY_UPDATE | CATNAP_NOTIFY_FLASH | CATNAP_NOTIFY_RADIO)

/* Carries out what the policy has asked for, once, however often it changed its mind. */
static void apply(void)
{
    catnap_dispatch_start_policy();
    if (CATNAP_HAS_RADIO) {
        catnap_radio_apply();
    }
    catnap_hooks_apply();
    catnap_pixels_apply();
    catnap_power_apply();
    catnap_usb_apply();
    catnap_flash_window_apply();
    catnap_sleep_apply(CATNAP_HAS_UPDATES ? catnap_update_allows_sleep : NULL);
    catnap_deadlines_apply();
}

static void step(uint32_t reasons)
{
    catnap_sleep_begin_step();
    catnap_dispatch_start_policy(); /* so that there is a policy to deliver to */
    reasons = catnap_dispatch(reasons);
    if (CATNAP_HAS_UPDATES && (reasons & UPDATE_REASONS) != 0) {
        catnap_update_step();
    }
    apply();
}

static void work(uint32_t reasons)
{
    if (CATNAP_HAS_RADIO && (reasons & CATNAP_WORK_RADIO) != 0) {
        catnap_radio_work();
    }
    if (CATNAP_HAS_UPDATES && (reasons & CATNAP_WORK_UPDATE) != 0) {
        catnap_update_work();
    }
}

esp_err_t catnap_init(void)
{
    static bool initialised;
    if (initialised) {
        return ESP_OK;
    }
    const catnap_embedded_t *embedded = catnap_embedded();
    CATNAP_TRY(catnap_board_open(embedded->board, embedded->board_size));
    CATNAP_TRY(catnap_gpio_init());
    CATNAP_TRY(catnap_outputs_init());
    catnap_crash_init();
    catnap_pixels_init();
    catnap_gpio_share_antenna(true);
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

    const catnap_cause_t boot =
        catnap_supervisor_init(CATNAP_HAS_UPDATES ? &catnap_update_source : NULL);
    CATNAP_TRY(catnap_watchdog_init());
    CATNAP_TRY(catnap_deadlines_init());
    CATNAP_TRY(catnap_usb_init(boot));
    catnap_store_init();
    if (CATNAP_HAS_RADIO) {
        catnap_peers_init();
    }
    if (CATNAP_HAS_UPDATES) {
        CATNAP_TRY(catnap_update_init(boot));
    }
    catnap_record_activity();

    /* Late, so that the work above uses up most of the wait. */
    catnap_console_wait();
    ESP_LOGI(CATNAP_TAG, "board %s", catnap_board_name());

    if (CATNAP_HAS_RADIO || CATNAP_HAS_UPDATES) {
        CATNAP_TRY(catnap_task_start(&catnap_worker_task, &worker_config));
    }
    CATNAP_TRY(catnap_task_start(&catnap_main_task, &task_config));
    /* Until now there was no task to notify. */
    catnap_notify(CATNAP_NOTIFY_EMERGENCY | CATNAP_NOTIFY_QUEUE | CATNAP_NOTIFY_USB |
                  CATNAP_NOTIFY_UPDATE);
    return ESP_OK;
}

void catnap_get_stats(catnap_stats_t *stats)
{
    *stats = (catnap_stats_t){
        .policy_calls = catnap_policy_calls(),
        .faults = catnap_supervisor_faults(),
        .events_dropped = catnap_events_dropped(),
        .sleeps_refused = catnap_sleep_refusals(),
    };
}
