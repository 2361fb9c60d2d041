/* The application on top of whichever power manager is measured. Its own code is not counted. */
#include <string.h>

#include "bare.h"
#include "catnap.h"
#include "drive.h"
#include "drivers/radio/peers.h"
#include "fake.h"
#include "nvs.h"

#define WAKE_GPIO 5

static const catnap_value_t *scan_ms;
static unsigned wakeups;
static unsigned transitions;
static uint32_t state;
static bool mark_next_change;

/* The trace is cut into spans wherever this runs. */
__attribute__((noinline, section(".mark"))) void bench_mark(void)
{
    __asm__ volatile("");
}

static void on_changed(void)
{
    if (mark_next_change) {
        mark_next_change = false;
        bench_mark();
    }
    const uint32_t before = state;
    state = catnap_power_state();
    transitions += state != before;
}

static void on_wake(const char *task)
{
    wakeups++;
}

/* A keyboard names its columns. Any one pin that is idle will do here. */
static bool name_wake_pin(catnap_sleep_plan_t *plan)
{
    fake_pin(WAKE_GPIO, 1);
    plan->wake_low = 1ULL << WAKE_GPIO;
    return true;
}

/* A device with no peer opens its receiver for updates instead, which a working one does not. */
static void pair(void)
{
    static const catnap_peer_t tower = {.mac = {2, 0, 0, 0, 0, 2}};
    nvs_handle_t store = 0;
    ESP_ERROR_CHECK(nvs_open("catnap.peers", NVS_READWRITE, &store));
    ESP_ERROR_CHECK(nvs_set_blob(store, "v1", &tower, sizeof(tower)));
}

void app_main(void)
{
    static const catnap_hooks_t hooks = {.changed = on_changed, .before_sleep = name_wake_pin};
    pair();
    scan_ms = catnap_value_open("scan_ms");
    fake.on_wake = on_wake;
    ESP_ERROR_CHECK(catnap_add_hooks(&hooks));
    ESP_ERROR_CHECK(catnap_start());
}

static void query_each(void)
{
    (void)catnap_power_state();
    bench_mark();
    (void)catnap_scan_interval_ms();
    bench_mark();
    (void)catnap_led_brightness_percent();
    bench_mark();
    (void)catnap_led1_enabled();
    bench_mark();
    (void)catnap_radio_enabled();
    bench_mark();
    (void)catnap_value_load(scan_ms);
    bench_mark();
}

bool app_command(const char *word, long long number)
{
    if (strcmp(word, "input") == 0) {
        if (fake_run(number)) {
            catnap_record_activity();
        }
    } else if (strcmp(word, "activity") == 0) {
        catnap_record_activity();
    } else if (strcmp(word, "mark") == 0) {
        bench_mark();
    } else if (strcmp(word, "mark-next-change") == 0) {
        mark_next_change = true;
    } else if (strcmp(word, "visit") == 0) {
        fake_visit_tasks();
    } else if (strcmp(word, "query") == 0) {
        query_each();
    } else if (strcmp(word, "meters") == 0) {
        say("meters {\"state\":%u,\"transitions\":%u,\"wakeups\":%u,\"heap\":%u,\"stack\":%u}",
            (unsigned)state, transitions, wakeups, (unsigned)bare_heap_peak(),
            (unsigned)bare_stack_peak());
    } else {
        return false;
    }
    return true;
}
