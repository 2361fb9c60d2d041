/*
 * The wiring of a key matrix with diodes. Between scans every row is driven, so any key that
 * closes makes its column active.
 */
#pragma once

#include "lines.h"
#include "link/input.h"

typedef struct {
    const catnap_role_t *rows[INPUT_ROWS];
    line_t *columns[INPUT_COLUMNS];
    unsigned row_count;
    unsigned column_count;
} matrix_t;

/* Returns whether the board has this matrix. */
bool matrix_open(matrix_t *matrix, const char *name, const loop_t *loop);

/* Sets up the rows' pins, after a boot or a refused sleep. */
void matrix_configure(const matrix_t *matrix);

/* A bit for each column that has a closed contact. It unwatches those, because reading any of
 * them may move them all. */
uint32_t matrix_claim_active_columns(const matrix_t *matrix);

/* For an active column, a bit for each row whose contact is closed. */
uint8_t matrix_read_column(const matrix_t *matrix, unsigned column, uint8_t last_closed);

/* Keeps the rows driven through deep sleep, and names the idle columns as wake pins. */
void matrix_park(const matrix_t *matrix, catnap_sleep_plan_t *plan);
