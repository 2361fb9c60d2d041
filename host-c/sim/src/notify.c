/*
 * Task notifications (FreeRTOS-Kernel/tasks.c). Where a wait would block, it fails instead and the
 * task's function returns; the next notification has the model call that function again.
 */
#include "freertos/task.h"

#include "model.h"

/* A task's handle is its number plus one. */
static struct {
    uint32_t value;
    bool notified;
} tasks[SIM_MAX_TASKS];

static bool in_interrupt(void)
{
    return sim_shared.priority == SIM_INTERRUPT_PRIORITY;
}

/* Returns the priority of the task, if this made it ready. */
static uint32_t notify(TaskHandle_t handle, uint32_t value, eNotifyAction action)
{
    const uintptr_t task = (uintptr_t)handle - 1;
    if (task >= SIM_MAX_TASKS || sim_shared.task_priorities[task] == 0) {
        return (uint32_t)sim_reject(0, "xTaskNotify", "there is no such task");
    }
    tasks[task].value |= action == eSetBits ? value : 0;
    tasks[task].notified = true;
    const uint32_t woken = sim_shared.waiting & (1u << task);
    sim_shared.waiting &= ~woken;
    sim_shared.ready |= woken;
    return woken != 0 ? sim_shared.task_priorities[task] : 0;
}

BaseType_t xPortInIsrContext(void)
{
    SIM_CALLED();
    return in_interrupt();
}

BaseType_t xTaskNotify(TaskHandle_t task, uint32_t value, eNotifyAction action)
{
    SIM_CALLED();
    if (in_interrupt()) {
        (void)sim_reject(0, __func__, "called from an interrupt");
    }
    if (notify(task, value, action) > sim_shared.priority) {
        sim_preempt();
    }
    return pdPASS;
}

BaseType_t xTaskNotifyFromISR(TaskHandle_t task, uint32_t value, eNotifyAction action,
                              BaseType_t *higher_woken)
{
    SIM_CALLED();
    if (notify(task, value, action) != 0 && higher_woken != NULL) {
        *higher_woken = pdTRUE;
    }
    return pdPASS;
}

BaseType_t xTaskNotifyWait(uint32_t clear_on_entry, uint32_t clear_on_exit, uint32_t *value,
                           TickType_t ticks)
{
    SIM_CALLED();
    const uint32_t task = sim_shared.context;
    if (task >= SIM_MAX_TASKS || (ticks != portMAX_DELAY && ticks != 0)) {
        return sim_reject(pdFALSE, __func__, "only a task's endless wait is modelled");
    }
    if (!tasks[task].notified) {
        tasks[task].value &= ~clear_on_entry;
        sim_shared.waiting |= ticks == portMAX_DELAY ? 1u << task : 0;
        return pdFALSE;
    }
    if (value != NULL) {
        *value = tasks[task].value;
    }
    tasks[task].value &= ~clear_on_exit;
    tasks[task].notified = false;
    return pdTRUE;
}
