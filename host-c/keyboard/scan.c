#include "scan.h"

#include "esp_check.h"
#include "esp_log.h"
#include "keys.h"
#include "lines.h"
#include "stick.h"
#include "wheel.h"

/* Well inside the shortest timeout that a policy may have, 1 s. */
#define HELD_ACTIVITY_US (250 * US_PER_MS)

/* The reasons for a step, beside LOOP_DEADLINE and LINES_CHANGED. */
#define NOTIFY_PUBLISHED 0x04u
#define NOTIFY_CONFIGURE 0x08u

static const char TAG[] = "scan";
static loop_t loop;
static atomic_bool parked;

static struct {
    int64_t interval_us;
    int64_t tick_us; /* the next scan of the published interval */
    int64_t held_activity_us;
    bool held;
    bool contacts_busy; /* the keys or the wheel have asked for another scan */
} state = {.tick_us = NEVER};

/* Returns whether a scan of the published interval is due. */
static bool tick(const scan_t *scan)
{
    if (scan->interval_us != state.interval_us) {
        state.interval_us = scan->interval_us;
        state.tick_us = scan->interval_us == 0 ? NEVER : scan->now_us;
        stick_sample_now();
    }
    if (scan->now_us < state.tick_us) {
        return false;
    }
    /* Keep to the grid, but do not make up for scans lost to a flash write. */
    const int64_t next_us = state.tick_us + scan->interval_us;
    state.tick_us = next_us > scan->now_us ? next_us : scan->now_us + scan->interval_us;
    return true;
}

/* The scanners record their own edges. Whatever is held has them run often enough for this. */
static void record_held_input(const scan_t *scan)
{
    if (!state.held) {
        state.held_activity_us = scan->now_us + HELD_ACTIVITY_US;
    } else if (scan->held && scan->now_us >= state.held_activity_us) {
        state.held_activity_us = scan->now_us + HELD_ACTIVITY_US;
        catnap_record_activity();
    }
    state.held = scan->held;
}

static void scan_contacts(scan_t *scan)
{
    keys_scan(scan);
    wheel_scan(scan);
    const bool busy = scan->due_us != NEVER;
    /* The chip is awake anyway, and this puts the stick's next wake-up off the longest. */
    if (state.contacts_busy && !busy) {
        stick_sample_now();
    }
    state.contacts_busy = busy;
}

static void step(uint32_t reasons)
{
    if ((reasons & NOTIFY_CONFIGURE) != 0) {
        keys_configure();
        lines_configure();
        atomic_store(&parked, false);
    }
    if (atomic_load(&parked)) {
        /* The rows may be held by now, so no key can be told from another. Calling the sleep off
         * brings scanning back. */
        if ((reasons & LINES_CHANGED) != 0) {
            catnap_record_activity();
        }
        return;
    }
    scan_t scan = {
        .now_us = esp_timer_get_time(),
        .interval_us = catnap_value_load(published.scan_ms) * US_PER_MS,
        .due_us = NEVER,
    };
    const bool missed_change = tick(&scan) && lines_check_next();
    /* At rest every line is watched, so with no interrupt there is nothing to read. */
    if (reasons != LOOP_DEADLINE || state.contacts_busy || missed_change) {
        scan_contacts(&scan);
    }
    stick_scan(&scan);
    record_held_input(&scan);
    loop_set_deadline(&loop, earlier(scan.due_us, state.tick_us));
}

static void on_changed(void)
{
    loop_wake(&loop, NOTIFY_PUBLISHED);
}

static bool park(catnap_sleep_plan_t *plan)
{
    /* First, because the scanning task can break in on this one. */
    atomic_store(&parked, true);
    if (state.held) {
        return false;
    }
    if (keys_cannot_end_deep_sleep()) {
        ESP_LOGW(TAG, "no key of this board can end deep sleep, so no wake pin is named");
        return true;
    }
    keys_park(plan);
    wheel_park(plan);
    return true;
}

static void on_sleep_refused(void)
{
    loop_wake(&loop, NOTIFY_CONFIGURE);
}

bool scanners_open(void)
{
    published_open();
    const bool has_keys = keys_open(&loop);
    const bool has_wheel = wheel_open(&loop);
    const bool has_stick = stick_open();
    return has_keys || has_wheel || has_stick;
}

esp_err_t scanners_start(void)
{
    static const catnap_task_config_t task = {
        .name = "scan",
        .stack_bytes = 4096,
        .priority = 10,
        .step = step,
    };
    static const catnap_hooks_t hooks = {
        .changed = on_changed,
        .before_sleep = park,
        .sleep_refused = on_sleep_refused,
    };
    ESP_RETURN_ON_ERROR(loop_start(&loop, &task), TAG, "no task");
    /* Scan before the policy has loaded: the waking key may not be down for long. */
    loop_wake(&loop, NOTIFY_CONFIGURE);
    return catnap_add_hooks(&hooks);
}
