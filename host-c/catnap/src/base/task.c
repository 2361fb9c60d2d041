#include "task.h"

#include <stdatomic.h>

/* First: on the S3 the next two include FreeRTOS's port without its configuration. */
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"

#include "esp_freertos_hooks.h"
#include "esp_task_wdt.h"

#include "base/errors.h"
#include "catnap.h"

static esp_task_wdt_user_handle_t watchdog;
static _Atomic uint32_t steps_under_way;

/* Feeding from the idle task costs no wake-up. A step that spins starves this hook, and one that
 * blocks for good fails its test, so either ends in a reset. */
static bool feed_watchdog(void)
{
    if (atomic_load(&steps_under_way) == 0) {
        /* It fails only for a user that was never added, and the idle task may not log. */
        (void)esp_task_wdt_reset_user(watchdog);
    }
    return true;
}

esp_err_t catnap_watchdog_init(void)
{
    CATNAP_TRY(esp_task_wdt_add_user("catnap", &watchdog));
    return esp_register_freertos_idle_hook_for_cpu(feed_watchdog, CATNAP_CORE);
}

/* The wait has no timeout, because nothing polls. So it does not fail, and the loop does not end.
 */
static void run(void *argument)
{
    const catnap_task_config_t *config = argument;
    uint32_t reasons = 0;
    while (xTaskNotifyWait(0, UINT32_MAX, &reasons, portMAX_DELAY) == pdTRUE) {
        atomic_fetch_add(&steps_under_way, 1);
        config->step(reasons);
        atomic_fetch_sub(&steps_under_way, 1);
    }
}

esp_err_t catnap_task_start(catnap_task_t *task, const catnap_task_config_t *config)
{
    if (task == NULL || config == NULL || config->step == NULL ||
        config->priority >= configMAX_PRIORITIES) {
        return ESP_ERR_INVALID_ARG;
    }
    TaskHandle_t handle = NULL;
    if (xTaskCreatePinnedToCore(run, config->name, config->stack_bytes, (void *)config,
                                config->priority, &handle, CATNAP_CORE) != pdPASS) {
        return ESP_ERR_NO_MEM;
    }
    task->config = config;
    /* The handle is a plain pointer so that C++ can include catnap.h. */
    __atomic_store_n(&task->handle, (void *)handle, __ATOMIC_RELEASE);
    return ESP_OK;
}

/* Setting notification bits cannot fail. */
void catnap_task_wake(const catnap_task_t *task, uint32_t reasons)
{
    TaskHandle_t handle = __atomic_load_n(&task->handle, __ATOMIC_ACQUIRE);
    if (handle == NULL) {
        return;
    }
    if (xPortInIsrContext()) {
        BaseType_t higher_woken = pdFALSE;
        (void)xTaskNotifyFromISR(handle, reasons, eSetBits, &higher_woken);
        portYIELD_FROM_ISR(higher_woken);
    } else {
        (void)xTaskNotify(handle, reasons, eSetBits);
    }
}
