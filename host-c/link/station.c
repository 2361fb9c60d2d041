#include "station.h"

#include "esp_check.h"
#include "inbox.h"

static const char TAG[] = "station";
static loop_t loop;

static void on_changed(void)
{
    loop_wake(&loop, STATION_CHANGED);
}

static void on_received(unsigned peer, const uint8_t *data, size_t size)
{
    inbox_put(peer, data, size);
    loop_wake(&loop, STATION_WORK);
}

static void on_sent(bool delivered)
{
    loop_wake(&loop, delivered ? STATION_DELIVERED : STATION_UNDELIVERED);
}

esp_err_t station_start(const char *name, void (*step)(uint32_t reasons),
                        bool (*before_sleep)(catnap_sleep_plan_t *plan))
{
    /* Below the scanners and above catnap. */
    static catnap_task_config_t task = {.stack_bytes = 4096, .priority = 9};
    static catnap_hooks_t hooks = {.changed = on_changed, .received = on_received, .sent = on_sent};
    task.name = name;
    task.step = step;
    hooks.before_sleep = before_sleep;
    ESP_RETURN_ON_ERROR(loop_start(&loop, &task), TAG, "no task for %s", name);
    return catnap_add_hooks(&hooks);
}

void station_wake(void)
{
    loop_wake(&loop, STATION_WORK);
}

void station_set_deadline(int64_t due_us)
{
    loop_set_deadline(&loop, due_us);
}
