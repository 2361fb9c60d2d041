#include "loop.h"

#include "esp_check.h"

static const char TAG[] = "loop";

static void on_deadline(void *context)
{
    loop_t *loop = context;
    atomic_store(&loop->timer_running, false);
    loop_wake(loop, LOOP_DEADLINE);
}

esp_err_t loop_start(loop_t *loop, const catnap_task_config_t *config)
{
    const esp_timer_create_args_t timer = {
        .callback = on_deadline,
        .arg = loop,
        .name = config->name,
    };
    ESP_RETURN_ON_ERROR(esp_timer_create(&timer, &loop->timer), TAG, "no timer for %s",
                        config->name);
    return catnap_task_start(&loop->task, config);
}

void loop_wake(const loop_t *loop, uint32_t reasons)
{
    catnap_task_wake(&loop->task, reasons);
}

/* ESP_ERR_INVALID_STATE: the timer fired on the other core a moment ago. Its wake is on the way,
 * and the step that follows sets the deadline again. */
static void check_timer(esp_err_t result)
{
    if (result != ESP_ERR_INVALID_STATE) {
        ESP_ERROR_CHECK(result);
    }
}

void loop_set_deadline(loop_t *loop, int64_t due_us)
{
    if (atomic_load(&loop->timer_running)) {
        if (due_us == loop->due_us) {
            return;
        }
        check_timer(esp_timer_stop(loop->timer));
    }
    loop->due_us = due_us;
    atomic_store(&loop->timer_running, due_us != NEVER);
    if (due_us == NEVER) {
        return;
    }
    const int64_t left_us = due_us - esp_timer_get_time();
    const uint64_t delay_us = left_us > 0 ? (uint64_t)left_us : 1;
    if (esp_timer_start_once(loop->timer, delay_us) == ESP_ERR_INVALID_STATE) {
        /* A late callback hid that the timer was still running. */
        check_timer(esp_timer_stop(loop->timer));
        ESP_ERROR_CHECK(esp_timer_start_once(loop->timer, delay_us));
    }
}
