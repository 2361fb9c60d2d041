/* What the chip model needs inside the module: a view of the public API. */
#include <math.h>

#include "catnap.h"
#include "freertos/task.h"

#include "base/cells.h"
#include "base/options.h"
#include "base/values.h"
#include "model.h"
#include "update/selection.h"

sim_shared_t sim_shared = {.next_timer_us = INFINITY};

void forward_trace(catnap_trace_t kind, uint32_t value, const char *detail) WRAP(catnap_trace);

void forward_trace(catnap_trace_t kind, uint32_t value, const char *detail)
{
    sim_trace(kind, value, detail);
}

EXPORT(sim_shared_address) sim_shared_t *sim_shared_address(void)
{
    return &sim_shared;
}

EXPORT(sim_running_tag) uint32_t sim_running_tag(void)
{
    return CATNAP_HAS_UPDATES ? catnap_selection_running_tag() : 0;
}

EXPORT(sim_cell) uint32_t sim_cell(uint32_t cell)
{
    return catnap_cell_load(cell);
}

EXPORT(sim_value_name) const char *sim_value_name(unsigned index)
{
    return catnap_value_name(index);
}

/* What a policy publishes changes only in a call to it, or when it is stopped. */
EXPORT(sim_publish) void sim_publish(void)
{
    static catnap_stats_t told;
    catnap_stats_t stats;
    catnap_get_stats(&stats);
    if (stats.policy_calls != told.policy_calls || stats.faults != told.faults) {
        told = stats;
        sim_published(catnap_policy_name(), catnap_state_name(), stats.policy_calls);
    }
}

EXPORT(sim_run_task) void sim_run_task(TaskFunction_t code, void *argument)
{
    code(argument);
    sim_publish();
}

/* What panic_handler.c and esp_system.c call. The firmware may have the linker wrap either. */
EXPORT(sim_panic) void sim_panic(void)
{
    esp_panic_handler_disable_timg_wdts();
}

EXPORT(sim_restart) void sim_restart(void)
{
    esp_restart_noos();
}
