#include "stick.h"

#include <stdlib.h>

#include "esp_attr.h"
#include "esp_log.h"
#include "link.h"

#define AXES 2

/* The stick divides a 3.3 V supply. */
#define MIDDLE_MV    1650
#define TRAVEL_MV    1650
#define DEAD_ZONE_MV 79 /* 5% of the travel, less what the converter may round away */
/* A stick that is found further out than this is being pushed, not badly centred. */
#define MAX_OFFSET_MV       250
#define REPORT_STEP_PERCENT 2

/* To count as let go, a stick stays at rest this long, and this far from where it was steady. */
#define LET_GO_US (2000 * US_PER_MS)
#define LET_GO_MV 25

#define FASTEST_US     (10 * US_PER_MS)
#define UNPUBLISHED_US (100 * US_PER_MS)
/* Waking, sampling and telling the policy are part of the published time. */
#define LATENCY_US (2 * US_PER_MS)

static const char TAG[] = "stick";
static const catnap_role_t *axes[AXES];

/* It outlives deep sleep: the hand that wakes the keyboard may be on the stick. */
static RTC_DATA_ATTR struct {
    bool calibrated;
    int centre_mv[AXES];
    bool steady; /* the stick has stayed near steady_mv */
    bool stuck;
    int steady_mv[AXES];
} kept;

static struct {
    int deflection_mv[AXES];
    int64_t steady_since_us;
    int64_t touched_us;
    int64_t sampled_us;
    bool fresh; /* sampled_us counts */
    bool held;
    input_t reported;
} stick;

bool stick_open(void)
{
    axes[0] = catnap_board_find(CATNAP_ROLE_ANALOG, "stick_x", 0);
    axes[1] = catnap_board_find(CATNAP_ROLE_ANALOG, "stick_y", 0);
    return axes[0] != NULL && axes[1] != NULL;
}

void stick_sample_now(void)
{
    stick.fresh = false;
}

static bool beyond(const int a_mv[AXES], const int b_mv[AXES], int limit_mv)
{
    return abs(a_mv[0] - b_mv[0]) >= limit_mv || abs(a_mv[1] - b_mv[1]) >= limit_mv;
}

static void calibrate(const int mv[AXES])
{
    static const int middle_mv[AXES] = {MIDDLE_MV, MIDDLE_MV};
    const bool pushed = beyond(mv, middle_mv, MAX_OFFSET_MV);
    for (unsigned axis = 0; axis < AXES; axis++) {
        kept.centre_mv[axis] = pushed ? MIDDLE_MV : mv[axis];
    }
    /* Trust a later reading only once the stick has been let go. */
    kept.calibrated = !pushed;
}

/* A light touch during calibration looks just like an offset, so everything from the measured
 * centre to the electrical middle is rest. */
static int deflection_mv(int mv, int centre_mv)
{
    const int low_mv = centre_mv < MIDDLE_MV ? centre_mv : MIDDLE_MV;
    const int high_mv = centre_mv < MIDDLE_MV ? MIDDLE_MV : centre_mv;
    if (mv < low_mv) {
        return mv - low_mv;
    }
    return mv > high_mv ? mv - high_mv : 0;
}

static void measure(void)
{
    uint32_t read_mv[AXES];
    if (catnap_analog_read(axes, AXES, read_mv) != ESP_OK) {
        return; /* the converter was in use: go by the last sample */
    }
    const int mv[AXES] = {(int)read_mv[0], (int)read_mv[1]};
    if (!kept.calibrated) {
        calibrate(mv);
    }
    for (unsigned axis = 0; axis < AXES; axis++) {
        stick.deflection_mv[axis] = deflection_mv(mv[axis], kept.centre_mv[axis]);
    }
}

/* Steadiness is judged apart from the dead zone, so a stick that trembles across the zone's edge
 * gets stuck like any other. */
static void follow(int64_t now_us)
{
    static const int rest_mv[AXES] = {0, 0};
    const bool deflected = beyond(stick.deflection_mv, rest_mv, DEAD_ZONE_MV);
    if (deflected || !beyond(stick.deflection_mv, kept.steady_mv, LET_GO_MV)) {
        stick.touched_us = now_us;
    }
    if (!kept.steady || now_us - stick.touched_us > LET_GO_US ||
        beyond(stick.deflection_mv, kept.steady_mv, DEAD_ZONE_MV)) {
        kept.steady = deflected;
        kept.stuck = false;
        kept.steady_mv[0] = stick.deflection_mv[0];
        kept.steady_mv[1] = stick.deflection_mv[1];
        stick.steady_since_us = now_us;
    } else if (deflected && !kept.stuck && now_us >= scan_stuck_at_us(stick.steady_since_us)) {
        kept.stuck = true;
        ESP_LOGW(TAG, "the stick is stuck, and is ignored until it moves");
    }
    const bool held = deflected && !kept.stuck;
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
    const int size = abs(mv) < TRAVEL_MV ? (abs(mv) * 100 + TRAVEL_MV / 2) / TRAVEL_MV : 100;
    return (int8_t)(mv < 0 ? -size : size);
}

static void report(int64_t now_us)
{
    const input_t input = {
        .kind = INPUT_STICK,
        .x = percent(stick.deflection_mv[0]),
        .y = percent(stick.deflection_mv[1]),
    };
    const bool differs = abs(input.x - stick.reported.x) >= REPORT_STEP_PERCENT ||
                         abs(input.y - stick.reported.y) >= REPORT_STEP_PERCENT;
    if (differs && link_report(input, now_us)) {
        stick.reported = input;
    }
}

static int64_t interval_us(const scan_t *scan)
{
    int64_t wanted_us = catnap_stick_interval_ms() * US_PER_MS - LATENCY_US;
    if (catnap_stick_interval_ms() == 0) {
        wanted_us = scan->interval_us != 0 ? scan->interval_us : UNPUBLISHED_US;
    }
    return stick.held || wanted_us < FASTEST_US ? FASTEST_US : wanted_us;
}

void stick_scan(scan_t *scan)
{
    if (axes[0] == NULL || axes[1] == NULL) {
        return;
    }
    /* A little early is better than waking the chip again. */
    if (!stick.fresh || scan->now_us - stick.sampled_us > interval_us(scan) * 15 / 16) {
        stick.fresh = true;
        stick.sampled_us = scan->now_us;
        measure();
        follow(scan->now_us);
        report(scan->now_us);
    }
    scan->held = scan->held || stick.held;
    scan_again_by(scan, stick.sampled_us + interval_us(scan));
}
