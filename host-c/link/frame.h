/* The two frames between a keyboard and its tower. docs/keyboard.md gives their bytes. */
#pragma once

#include <stddef.h>

#include "input.h"

#define FRAME_MAX_INPUTS 40
#define FRAME_MAX_HELD   64

/* Keyboard to tower. It stands alone: a tower that has missed everything before can act on it. */
typedef struct {
    uint32_t session;     /* drawn anew at each boot of the keyboard */
    uint32_t first;       /* the number of inputs[0] within the session */
    input_state_t before; /* what all inputs before `first` add up to */
    unsigned count;
    input_t inputs[FRAME_MAX_INPUTS];
} report_t;

typedef struct {
    bool has_layer;
    bool caps_lock;
    uint8_t layer;
} feedback_t;

/* Tower to keyboard: the answer to a report, or new feedback. */
typedef struct {
    uint32_t session;
    uint32_t next; /* the tower needs no input before this one */
    feedback_t feedback;
} status_t;

/* `bytes` has room for CATNAP_RADIO_MAX_BYTES. Both return the frame's size. */
size_t frame_write_report(uint8_t *bytes, const report_t *report);
size_t frame_write_status(uint8_t *bytes, const status_t *status);

/* Both return false for anything but a whole frame of their kind and of this version. A status may
 * be longer than this firmware knows. */
bool frame_read_report(report_t *report, const uint8_t *bytes, size_t size);
bool frame_read_status(status_t *status, const uint8_t *bytes, size_t size);
