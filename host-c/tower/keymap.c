/* Prints every input, and gives four keys a meaning so that there is feedback to see. */
#include "keymap.h"

#include "esp_log.h"
#include "roster.h"

#define CAPS_LOCK_KEY INPUT_KEY(INPUT_FINGER, 2, 0)

/* Layers 1 to 3, for as long as their key is down. The highest wins. */
static const uint8_t LAYER_KEYS[] = {
    INPUT_KEY(INPUT_THUMB, 3, 0),
    INPUT_KEY(INPUT_THUMB, 3, 1),
    INPUT_KEY(INPUT_THUMB, 3, 2),
};

static const char TAG[] = "tower";
static bool caps_lock;

void keymap_handle(unsigned peer, input_t input)
{
    if (input.kind == INPUT_PRESS || input.kind == INPUT_RELEASE) {
        ESP_LOGI(TAG, "%u %s %s.%u.%u", peer, input.kind == INPUT_PRESS ? "press" : "release",
                 input_matrix_name(INPUT_KEY_MATRIX(input.key)), INPUT_KEY_ROW(input.key),
                 INPUT_KEY_COLUMN(input.key));
    } else if (input.kind == INPUT_WHEEL) {
        ESP_LOGI(TAG, "%u scroll %d", peer, input.y);
    } else if (input.kind == INPUT_STICK) {
        ESP_LOGI(TAG, "%u mouse %d %d", peer, input.x, input.y);
    }
    if (input.kind == INPUT_PRESS && input.key == CAPS_LOCK_KEY) {
        caps_lock = !caps_lock;
    }
}

feedback_t keymap_feedback(void)
{
    feedback_t feedback = {.has_layer = true, .caps_lock = caps_lock};
    for (size_t i = 0; i < sizeof LAYER_KEYS; i++) {
        if (roster_key_down(LAYER_KEYS[i])) {
            feedback.layer = (uint8_t)(i + 1);
        }
    }
    return feedback;
}
