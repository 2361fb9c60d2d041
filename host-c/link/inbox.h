/* Frames on their way from the Wi-Fi task to the one task that reads them. No lock is taken. */
#pragma once

#include "catnap.h"

#define INBOX_SLOTS 8u

typedef struct {
    uint8_t peer;
    uint8_t size;
    uint8_t bytes[CATNAP_RADIO_MAX_BYTES];
} inbox_frame_t;

/* A frame that finds no room goes unanswered, so its sender repeats it. */
void inbox_put(unsigned peer, const uint8_t *bytes, size_t size);

/* The oldest frame, or NULL. It stays valid until inbox_remove(). */
const inbox_frame_t *inbox_peek(void);
void inbox_remove(void);

/* How many frames found no room since the last call. */
uint32_t inbox_take_overflows(void);
