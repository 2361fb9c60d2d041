#include "stick.h"

#include "axes.h"
#include "esp_attr.h"
#include "esp_log.h"
#include "link.h"

#define DEAD_ZONE_MV        81 /* 5% of the travel, less what the converter may round away */
#define REPORT_STEP_PERCENT 2

/* To count as let go, a stick stays at rest this long, and this far from where it was steady. */
#define LET_GO_US (2000 * US_PER_MS)
#define LET_GO_MV 25

#define FASTEST_US     (10 * US_PER_MS)
#define UNPUBLISHED_US (100 * US_PER_MS)
/* Waking, sampling and telling the policy are part of the published time. */
#define LATENCY_US (2 * US_PER_MS)

static const char TAG[] = "stick";

/* Where a deflected stick has been staying. It outlives deep sleep, as stuck keys do. */
static RTC_DATA_ATTR struct {
    bool known;
    bool stuck;
    position_t at;
} steady;

static struct {
    bool fitted;
    bool held;
    position_t deflection;
    input_t reported;
    int64_t steady_since_us;
    int64_t touched_us;
    int64_t sampled_us;
    bool fresh; /* sampled_us counts */
} stick;

bool stick_open(void)
{
    stick.fitted = axes_open();
    return stick.fitted;
}

void stick_sample_now(void)
{
    stick.fresh = false;
}

/* Steadiness is judged apart from the dead zone, so a stick that trembles across the zone's edge
 * gets stuck like any other. */
static void track_position(int64_t now_us)
{
    const bool deflected = distance_mv(stick.deflection, (position_t){0, 0}) >= DEAD_ZONE_MV;
    const int moved_mv = distance_mv(stick.deflection, steady.at);
    if (deflected || moved_mv < LET_GO_MV) {
        stick.touched_us = now_us;
    }
    if (!steady.known || moved_mv >= DEAD_ZONE_MV || now_us - stick.touched_us > LET_GO_US) {
        steady.known = deflected;
        steady.stuck = false;
        steady.at = stick.deflection;
        stick.steady_since_us = now_us;
    } else if (deflected && !steady.stuck && now_us >= scan_stuck_at_us(stick.steady_since_us)) {
        steady.stuck = true;
        ESP_LOGW(TAG, "the stick is stuck, and is ignored until it moves");
    }
    const bool held = deflected && !steady.stuck;
    if (held != stick.held) {
        stick.held = held;
        catnap_record_activity();
    }
}

static int8_t percent(int mv)
{
    if (!stick.held || abs(mv) < DEAD_ZONE_MV) {
        return 0;
    }
    const int rounded = (abs(mv) * 100 + AXES_TRAVEL_MV / 2) / AXES_TRAVEL_MV;
    const int size = rounded < 100 ? rounded : 100;
    return (int8_t)(mv < 0 ? -size : size);
}

static void report(int64_t now_us)
{
    const input_t input = {
        .kind = INPUT_STICK,
        .x = percent(stick.deflection.x_mv),
        .y = percent(stick.deflection.y_mv),
    };
    const bool differs = abs(input.x - stick.reported.x) >= REPORT_STEP_PERCENT ||
                         abs(input.y - stick.reported.y) >= REPORT_STEP_PERCENT;
    if (differs && link_report(input, now_us)) {
        stick.reported = input;
    }
}

static int64_t interval_us(const scan_t *scan)
{
    const uint32_t published_ms = catnap_value_load(published.stick_ms);
    int64_t wanted_us = published_ms * US_PER_MS - LATENCY_US;
    if (published_ms == 0) {
        wanted_us = scan->interval_us != 0 ? scan->interval_us : UNPUBLISHED_US;
    }
    return stick.held || wanted_us < FASTEST_US ? FASTEST_US : wanted_us;
}

void stick_scan(scan_t *scan)
{
    if (!stick.fitted) {
        return;
    }
    /* A little early is better than waking the chip again. */
    if (!stick.fresh || scan->now_us - stick.sampled_us > interval_us(scan) * 15 / 16) {
        stick.fresh = true;
        stick.sampled_us = scan->now_us;
        axes_read(&stick.deflection);
        track_position(scan->now_us);
        report(scan->now_us);
    }
    scan->held = scan->held || stick.held;
    scan_again_by(scan, stick.sampled_us + interval_us(scan));
}
