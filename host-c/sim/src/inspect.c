/* What `catnap check` reads of a running firmware, to tell its states apart. It changes nothing. */
#include "base/cells.h"
#include "base/deadlines.h"
#include "drivers/power.h"
#include "drivers/usb.h"
#include "runtime/engine.h"
#include "runtime/policy.h"
#include "runtime/sleep.h"

#define EXPORT(name) __attribute__((export_name(#name))) name

#define MAX_GLOBALS  256
#define GOLDEN_RATIO 0x9e3779b1u

/* tools/check/inspect.ts has the same layout. */
static struct {
    double timers_us[CATNAP_MAX_TIMERS]; /* on the firmware's clock; below 0 when not running */
    uint32_t timer_count;
    uint32_t loaded;
    uint32_t sleep_requested;
    uint32_t light_sleep;
    uint32_t memory;
    uint32_t global_count;
    uint32_t cells[CATNAP_CELL_COUNT];
    uint32_t globals[MAX_GLOBALS]; /* one of 64 bits is folded */
} view;

const void *EXPORT(inspect_policy)(void)
{
    view.timer_count = catnap_policy_header()->timer_count;
    for (unsigned timer = 0; timer < view.timer_count; timer++) {
        const int64_t at_us = catnap_deadline_at(timer);
        view.timers_us[timer] = at_us == CATNAP_NEVER ? -1 : (double)at_us;
    }
    for (uint32_t cell = 0; cell < CATNAP_CELL_COUNT; cell++) {
        view.cells[cell] = catnap_cell_load(cell);
    }
    view.loaded = catnap_policy_loaded();
    view.sleep_requested = catnap_sleep_requested();
    view.light_sleep = catnap_power_light_sleep();
    view.memory = view.loaded ? (uint32_t)(uintptr_t)catnap_engine_memory(0, 0) : 0;
    view.global_count = 0;

    int64_t value = 0;
    bool wide = false;
    while (view.loaded && view.global_count < MAX_GLOBALS &&
           catnap_engine_global(view.global_count, &value, &wide)) {
        const uint32_t high = wide ? (uint32_t)((uint64_t)value >> 32) : 0;
        view.globals[view.global_count++] = (uint32_t)value + high * GOLDEN_RATIO;
    }
    return &view;
}

bool EXPORT(inspect_sleep_postponed)(void)
{
    return catnap_usb_postpones_sleep();
}
