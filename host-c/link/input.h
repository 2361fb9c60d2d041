/* What a keyboard reports, and the state that its reports add up to. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define INPUT_MATRICES 2
#define INPUT_ROWS     8
#define INPUT_COLUMNS  16
#define INPUT_KEYS     (INPUT_MATRICES * INPUT_ROWS * INPUT_COLUMNS)

#define INPUT_KEY(matrix, row, column) ((uint8_t)((matrix) << 7 | (row) << 4 | (column)))
#define INPUT_KEY_MATRIX(key)          ((unsigned)(key) >> 7)
#define INPUT_KEY_ROW(key)             ((unsigned)(key) >> 4 & 7u)
#define INPUT_KEY_COLUMN(key)          ((unsigned)(key)&15u)

enum {
    INPUT_FINGER,
    INPUT_THUMB
};

typedef enum {
    INPUT_PRESS = 1,
    INPUT_RELEASE = 2,
    INPUT_WHEEL = 3,
    INPUT_STICK = 4,
} input_kind_t;

typedef struct {
    uint8_t kind;
    uint8_t key; /* press, release */
    int8_t x;    /* stick: percent */
    int8_t y;    /* stick: percent. Wheel: detents */
} input_t;

typedef struct {
    uint32_t keys[INPUT_KEYS / 32];
    int8_t stick_x;
    int8_t stick_y;
} input_state_t;

/* The name of a matrix's roles in the board file. */
const char *input_matrix_name(unsigned matrix);

void input_apply(input_state_t *state, input_t input);
bool input_key_down(const input_state_t *state, unsigned key);

/* No key is down and the stick is centred. */
bool input_at_rest(const input_state_t *state);
