#include "keys.h"

#include "esp_attr.h"
#include "esp_log.h"
#include "link.h"
#include "matrix.h"

#define RELEASE_US (5 * US_PER_MS)

/* Light sleep ends too slowly for a bounce to be seen. A scan this soon after a contact opens keeps
 * the chip awake for as long as the next bounce is likely. */
#define BOUNCE_US (3 * US_PER_MS / 2)

/* A key that is down hides the others of its column from the interrupt, so they are polled. The
 * published interval applies where it is shorter. */
#define BOUNCING_POLL_US (US_PER_MS / 2)
#define HELD_POLL_US     (8 * US_PER_MS) /* as often as a computer polls a USB keyboard */
#define STUCK_POLL_US    (20 * US_PER_MS)

/* The masks have a bit for each row. */
typedef struct {
    uint8_t closed;  /* at the last scan */
    uint8_t held;    /* reported as pressed */
    uint8_t opening; /* held or stuck, and open since opened_us */
    int64_t pressed_us[INPUT_ROWS];
    int64_t opened_us[INPUT_ROWS];
} column_t;

static const char TAG[] = "keys";
static matrix_t matrices[INPUT_MATRICES];
static column_t columns[INPUT_MATRICES][INPUT_COLUMNS];
/* Reported as released, though still closed. */
static RTC_DATA_ATTR uint8_t stuck_rows[INPUT_MATRICES][INPUT_COLUMNS];

bool keys_open(const loop_t *loop)
{
    bool any = false;
    for (unsigned matrix = 0; matrix < INPUT_MATRICES; matrix++) {
        any = matrix_open(&matrices[matrix], input_matrix_name(matrix), loop) || any;
    }
    return any;
}

void keys_configure(void)
{
    for (unsigned matrix = 0; matrix < INPUT_MATRICES; matrix++) {
        matrix_configure(&matrices[matrix]);
    }
}

/* When the link has no room the key stays as it was, and a later scan tries again. */
static bool report(const scan_t *scan, input_kind_t kind, uint8_t key)
{
    catnap_record_activity();
    return link_report((input_t){.kind = (uint8_t)kind, .key = key}, scan->now_us);
}

/* Whether the contact has been open, without a bounce, for long enough. */
static bool has_opened(scan_t *scan, column_t *column, unsigned row, bool closed)
{
    const uint8_t bit = (uint8_t)(1u << row);
    if (closed) {
        column->opening &= (uint8_t)~bit;
        return false;
    }
    if ((column->opening & bit) == 0) {
        column->opening |= bit;
        column->opened_us[row] = scan->now_us;
    }
    const int64_t quiet_us = column->opened_us[row] + BOUNCE_US;
    const int64_t released_us = column->opened_us[row] + RELEASE_US;
    if (scan->now_us < released_us) {
        scan_again_by(scan, scan->now_us < quiet_us ? quiet_us : released_us);
        return false;
    }
    return true;
}

static void scan_key(scan_t *scan, uint8_t key, bool closed)
{
    const unsigned row = INPUT_KEY_ROW(key);
    const uint8_t bit = (uint8_t)(1u << row);
    column_t *column = &columns[INPUT_KEY_MATRIX(key)][INPUT_KEY_COLUMN(key)];
    uint8_t *stuck = &stuck_rows[INPUT_KEY_MATRIX(key)][INPUT_KEY_COLUMN(key)];
    const bool held = (column->held & bit) != 0;

    if (!held && (*stuck & bit) == 0) {
        if (closed && report(scan, INPUT_PRESS, key)) {
            catnap_look_for_host();
            column->held |= bit;
            column->pressed_us[row] = scan->now_us;
        }
    } else if (has_opened(scan, column, row, closed)) {
        if (!held || report(scan, INPUT_RELEASE, key)) {
            column->held &= (uint8_t)~bit;
            column->opening &= (uint8_t)~bit;
            *stuck &= (uint8_t)~bit;
        }
    } else if (held && scan->now_us >= scan_stuck_at_us(column->pressed_us[row]) &&
               report(scan, INPUT_RELEASE, key)) {
        column->held &= (uint8_t)~bit;
        *stuck |= bit;
        ESP_LOGW(TAG, "%s.%u.%u is stuck, and is ignored until it comes up",
                 input_matrix_name(INPUT_KEY_MATRIX(key)), row, INPUT_KEY_COLUMN(key));
    }
}

static void scan_column(scan_t *scan, unsigned matrix, unsigned index, bool active)
{
    column_t *column = &columns[matrix][index];
    column->closed = active ? matrix_read_column(&matrices[matrix], index, column->closed) : 0;
    if (active && column->closed == 0) {
        column->opening = 0; /* a bounce that was over before its row was found */
    }
    for (unsigned row = 0; row < matrices[matrix].row_count; row++) {
        scan_key(scan, INPUT_KEY(matrix, row, index), (column->closed >> row & 1u) != 0);
    }
    if (column->held != 0) {
        scan->held = true;
        scan_again_by(scan, scan->now_us + HELD_POLL_US);
    }
    if (active) {
        /* With the line active anyway, a bounce raises no interrupt. */
        const bool bouncing = column->opening != 0 || column->closed == 0;
        scan_again_by(scan, scan->now_us + (bouncing ? BOUNCING_POLL_US : STUCK_POLL_US));
    }
}

static void scan_matrix(scan_t *scan, unsigned index)
{
    const matrix_t *matrix = &matrices[index];
    const uint32_t active_columns = matrix_claim_active_columns(matrix);
    for (unsigned column = 0; column < matrix->column_count; column++) {
        const bool active = (active_columns >> column & 1u) != 0;
        if (active || columns[index][column].held != 0 || stuck_rows[index][column] != 0) {
            scan_column(scan, index, column, active);
        }
    }
    for (unsigned column = 0; column < matrix->column_count; column++) {
        line_watch(matrix->columns[column], (active_columns >> column & 1u) != 0);
    }
}

void keys_scan(scan_t *scan)
{
    for (unsigned matrix = 0; matrix < INPUT_MATRICES; matrix++) {
        scan_matrix(scan, matrix);
    }
}

void keys_park(catnap_sleep_plan_t *plan)
{
    for (unsigned matrix = 0; matrix < INPUT_MATRICES; matrix++) {
        matrix_park(&matrices[matrix], plan);
    }
}

bool keys_cannot_end_deep_sleep(void)
{
    bool has_keys = false;
    for (unsigned matrix = 0; matrix < INPUT_MATRICES; matrix++) {
        for (unsigned column = 0; column < matrices[matrix].column_count; column++) {
            if (line_can_wake(matrices[matrix].columns[column])) {
                return false;
            }
            has_keys = true;
        }
    }
    return has_keys;
}
