#include "input.h"

const char *input_matrix_name(unsigned matrix)
{
    return matrix == INPUT_FINGER ? "finger" : "thumb";
}

void input_apply(input_state_t *state, input_t input)
{
    const uint32_t bit = UINT32_C(1) << (input.key % 32);
    if (input.kind == INPUT_PRESS) {
        state->keys[input.key / 32] |= bit;
    } else if (input.kind == INPUT_RELEASE) {
        state->keys[input.key / 32] &= ~bit;
    } else if (input.kind == INPUT_STICK) {
        state->stick_x = input.x;
        state->stick_y = input.y;
    }
}

bool input_key_down(const input_state_t *state, unsigned key)
{
    return (state->keys[key / 32] >> (key % 32) & 1u) != 0;
}

bool input_at_rest(const input_state_t *state)
{
    uint32_t keys = 0;
    for (unsigned word = 0; word < INPUT_KEYS / 32; word++) {
        keys |= state->keys[word];
    }
    return keys == 0 && state->stick_x == 0 && state->stick_y == 0;
}
