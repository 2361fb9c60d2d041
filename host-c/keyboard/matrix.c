#include "matrix.h"

#include "driver/gpio.h"
#include "esp_rom_sys.h"

/* Five time constants of the 45 kOhm pull with 45 pF of wiring. */
#define SETTLE_US 10

bool matrix_open(matrix_t *matrix, const char *name, const loop_t *loop)
{
    for (; matrix->row_count < INPUT_ROWS; matrix->row_count++) {
        const unsigned row = matrix->row_count;
        matrix->rows[row] = catnap_board_find(CATNAP_ROLE_DRIVE, name, row);
        if (matrix->rows[row] == NULL) {
            break;
        }
    }
    for (; matrix->row_count > 0 && matrix->column_count < INPUT_COLUMNS; matrix->column_count++) {
        const unsigned column = matrix->column_count;
        matrix->columns[column] = line_open(name, column, loop);
        if (matrix->columns[column] == NULL) {
            break;
        }
    }
    return matrix->column_count > 0;
}

static bool is_active_low(const catnap_role_t *row)
{
    return (row->flags & CATNAP_ROLE_ACTIVE_LOW) != 0;
}

static void drive(const catnap_role_t *row, bool active)
{
    ESP_ERROR_CHECK(gpio_set_level((gpio_num_t)row->gpio, active != is_active_low(row)));
}

static void drive_rows(const matrix_t *matrix, unsigned before, unsigned rows)
{
    for (unsigned row = 0; row < matrix->row_count; row++) {
        if (((before ^ rows) >> row & 1u) != 0) {
            drive(matrix->rows[row], (rows >> row & 1u) != 0);
        }
    }
}

void matrix_configure(const matrix_t *matrix)
{
    for (unsigned i = 0; i < matrix->row_count; i++) {
        const catnap_role_t *row = matrix->rows[i];
        const gpio_config_t config = {
            .pin_bit_mask = UINT64_C(1) << row->gpio,
            .mode = is_active_low(row) ? GPIO_MODE_OUTPUT_OD : GPIO_MODE_OUTPUT,
        };
        drive(row, true);
        ESP_ERROR_CHECK(gpio_config(&config));
        /* By default a pin floats in light sleep, and no key on this row could end it. */
        ESP_ERROR_CHECK(gpio_sleep_sel_dis((gpio_num_t)row->gpio));
        ESP_ERROR_CHECK(gpio_hold_dis((gpio_num_t)row->gpio));
    }
}

uint32_t matrix_claim_active_columns(const matrix_t *matrix)
{
    uint32_t active = 0;
    for (unsigned column = 0; column < matrix->column_count; column++) {
        if (line_is_active(matrix->columns[column])) {
            line_unwatch(matrix->columns[column]);
            active |= UINT32_C(1) << column;
        }
    }
    return active;
}

/* Whether the line is active while only `rows` are driven. `driven` is what is driven now. */
static bool probe(const matrix_t *matrix, const line_t *line, unsigned *driven, unsigned rows)
{
    drive_rows(matrix, *driven, rows);
    *driven = rows;
    esp_rom_delay_us(SETTLE_US);
    return line_read(line);
}

uint8_t matrix_read_column(const matrix_t *matrix, unsigned column, uint8_t last_closed)
{
    const line_t *line = matrix->columns[column];
    const unsigned all = (1u << matrix->row_count) - 1;
    const bool was_single = last_closed != 0 && (last_closed & (last_closed - 1)) == 0;
    unsigned driven = all;
    unsigned closed = last_closed;
    /* Mostly one key is still down, and one look shows that no other is. */
    if (!was_single || probe(matrix, line, &driven, all & ~closed)) {
        closed = 0;
        for (unsigned row = 0; row < matrix->row_count; row++) {
            closed |= (unsigned)probe(matrix, line, &driven, 1u << row) << row;
        }
    }
    drive_rows(matrix, driven, all);
    return (uint8_t)closed;
}

void matrix_park(const matrix_t *matrix, catnap_sleep_plan_t *plan)
{
    for (unsigned row = 0; row < matrix->row_count; row++) {
        plan->hold |= UINT64_C(1) << matrix->rows[row]->gpio;
    }
    for (unsigned column = 0; column < matrix->column_count; column++) {
        line_park(matrix->columns[column], plan);
    }
}
