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

uint32_t matrix_active_columns(const matrix_t *matrix)
{
    uint32_t active = 0;
    for (unsigned column = 0; column < matrix->column_count; column++) {
        active |= (uint32_t)line_is_active(matrix->columns[column]) << column;
    }
    return active;
}

static void read_row(const matrix_t *matrix, unsigned row, uint32_t columns, uint8_t closed[])
{
    esp_rom_delay_us(SETTLE_US);
    for (unsigned column = 0; column < matrix->column_count; column++) {
        if ((columns >> column & 1u) != 0 && line_read(matrix->columns[column])) {
            closed[column] |= (uint8_t)(1u << row);
        }
    }
}

void matrix_read(const matrix_t *matrix, uint32_t columns, uint8_t closed[INPUT_COLUMNS])
{
    for (unsigned column = 0; column < matrix->column_count; column++) {
        if ((columns >> column & 1u) != 0) {
            line_unwatch(matrix->columns[column]);
        }
    }
    for (unsigned row = 1; row < matrix->row_count; row++) {
        drive(matrix->rows[row], false);
    }
    read_row(matrix, 0, columns, closed);
    for (unsigned row = 1; row < matrix->row_count; row++) {
        drive(matrix->rows[row - 1], false);
        drive(matrix->rows[row], true);
        read_row(matrix, row, columns, closed);
    }
    for (unsigned row = 0; row + 1 < matrix->row_count; row++) {
        drive(matrix->rows[row], true);
    }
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
