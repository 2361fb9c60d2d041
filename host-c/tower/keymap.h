/* What the tower does with input. Replace keymap.c to drive USB HID or a real keymap. */
#pragma once

#include "link/frame.h"

void keymap_handle(unsigned peer, input_t input);
feedback_t keymap_feedback(void);
