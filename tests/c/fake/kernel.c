/* Tasks, timers and the clock. A wait that would block fails instead, so the task's function
 * returns; it is called again at the next notification. */
#include <setjmp.h>

#include "esp_rom_sys.h"
#include "esp_timer.h"
#include "freertos/task.h"

#include "fake.h"

struct tskTaskControlBlock {
    TaskFunction_t code;
    void *argument;
    const char *name;
    UBaseType_t priority;
    uint32_t bits;
    bool notified;
    bool ready;
};

struct esp_timer {
    esp_timer_create_args_t args;
    int64_t due_us;
    int64_t period_us;
    bool active;
};

bool fake_in_interrupt;

static struct tskTaskControlBlock tasks[8];
static struct esp_timer timers[24];
static size_t task_count;
static size_t timer_count;
static TaskHandle_t current;
static TaskHandle_t serial_reader;
static int64_t now_us;
static jmp_buf halt_point;
static bool halted;

BaseType_t xTaskCreatePinnedToCore(TaskFunction_t code, const char *name, uint32_t stack_bytes,
                                   void *arg, UBaseType_t priority, TaskHandle_t *created,
                                   BaseType_t core)
{
    if (task_count == FAKE_COUNT(tasks)) {
        return pdFAIL;
    }
    tasks[task_count] = (struct tskTaskControlBlock){code, arg, name, priority, .ready = true};
    if (created != NULL) {
        *created = &tasks[task_count];
    }
    task_count++;
    return pdPASS;
}

TaskHandle_t xTaskGetCurrentTaskHandle(void)
{
    return current;
}

BaseType_t xTaskNotify(TaskHandle_t task, uint32_t value, eNotifyAction action)
{
    task->bits |= value;
    task->notified = true;
    task->ready = true;
    return pdPASS;
}

BaseType_t xTaskNotifyFromISR(TaskHandle_t task, uint32_t value, eNotifyAction action,
                              BaseType_t *higher_woken)
{
    return xTaskNotify(task, value, action);
}

static TaskHandle_t first_ready(void)
{
    TaskHandle_t first = NULL;
    for (size_t i = 0; i < task_count; i++) {
        if (tasks[i].ready && (first == NULL || tasks[i].priority > first->priority)) {
            first = &tasks[i];
        }
    }
    return first;
}

BaseType_t xTaskNotifyWait(uint32_t clear_on_entry, uint32_t clear_on_exit, uint32_t *value,
                           TickType_t ticks)
{
    current->ready = current->notified;
    if (first_ready() != current) {
        return pdFALSE;
    }
    *value = current->bits;
    current->bits &= ~clear_on_exit;
    current->notified = false;
    if (fake.on_wake != NULL) {
        fake.on_wake(current->name);
    }
    return pdTRUE;
}

BaseType_t xPortInIsrContext(void)
{
    return fake_in_interrupt;
}

void fake_serial_wait(void)
{
    serial_reader = current;
}

void fake_serial_wake(void)
{
    if (serial_reader != NULL) {
        serial_reader->ready = true;
    }
}

void fake_visit_tasks(void)
{
    for (size_t i = 0; i < task_count; i++) {
        tasks[i].ready = true;
    }
}

int64_t esp_timer_get_time(void)
{
    return now_us;
}

void esp_rom_delay_us(uint32_t us)
{
    now_us += us;
}

esp_err_t esp_timer_create(const esp_timer_create_args_t *create_args,
                           esp_timer_handle_t *out_handle)
{
    if (timer_count == FAKE_COUNT(timers)) {
        return ESP_ERR_NO_MEM;
    }
    timers[timer_count].args = *create_args;
    *out_handle = &timers[timer_count++];
    return ESP_OK;
}

static esp_err_t start(esp_timer_handle_t timer, uint64_t delay_us, uint64_t period_us)
{
    if (timer->active) {
        return ESP_ERR_INVALID_STATE;
    }
    timer->due_us = now_us + (int64_t)delay_us;
    timer->period_us = (int64_t)period_us;
    timer->active = true;
    return ESP_OK;
}

esp_err_t esp_timer_start_once(esp_timer_handle_t timer, uint64_t timeout_us)
{
    return start(timer, timeout_us, 0);
}

esp_err_t esp_timer_start_periodic(esp_timer_handle_t timer, uint64_t period)
{
    return start(timer, period, period);
}

esp_err_t esp_timer_stop(esp_timer_handle_t timer)
{
    const bool was_active = timer->active;
    timer->active = false;
    return was_active ? ESP_OK : ESP_ERR_INVALID_STATE;
}

bool esp_timer_is_active(esp_timer_handle_t timer)
{
    return timer->active;
}

static bool fire_timer(int64_t by_us)
{
    esp_timer_handle_t first = NULL;
    for (size_t i = 0; i < timer_count; i++) {
        if (timers[i].active && (first == NULL || timers[i].due_us < first->due_us)) {
            first = &timers[i];
        }
    }
    if (first == NULL || first->due_us > by_us) {
        return false;
    }
    now_us = first->due_us > now_us ? first->due_us : now_us;
    first->active = first->period_us != 0;
    first->due_us += first->period_us;
    first->args.callback(first->args.arg);
    return true;
}

static bool run_task(void)
{
    current = first_ready();
    if (current == NULL) {
        return false;
    }
    current->ready = false;
    current->code(current->argument);
    current = NULL;
    return true;
}

void fake_halt(void)
{
    halted = true;
    longjmp(halt_point, 1);
}

bool fake_run(int64_t duration_us)
{
    const int64_t end_us = now_us + duration_us;
    if (halted) {
        return false;
    }
    if (setjmp(halt_point) != 0) {
        return false;
    }
    while (fake_gpio_interrupt() || fake_radio_callback() || run_task() || fire_timer(end_us)) {
    }
    now_us = end_us > now_us ? end_us : now_us;
    return true;
}
