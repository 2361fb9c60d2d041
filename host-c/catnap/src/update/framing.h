/* Messages in a byte stream that also carries the log: a start, escaped bytes, a CRC, an end. */
#pragma once

#include "update/wire.h"

#define CATNAP_FRAME_CRC_SIZE  4
#define CATNAP_FRAME_MAX_BYTES (2 + 2 * (CATNAP_WIRE_MAX_BYTES + CATNAP_FRAME_CRC_SIZE))

/* Starts as zeros. */
typedef struct {
    uint8_t bytes[CATNAP_WIRE_MAX_BYTES + CATNAP_FRAME_CRC_SIZE];
    size_t size;
    bool open;
    bool escaped;
} catnap_framing_reader_t;

/* Returns the size of the message in `reader->bytes` if this byte completes one, or else 0. */
size_t catnap_framing_read(catnap_framing_reader_t *reader, uint8_t byte);

/* Returns the frame's size. `size` is at most CATNAP_WIRE_MAX_BYTES. */
size_t catnap_framing_write(uint8_t frame[CATNAP_FRAME_MAX_BYTES], const void *message,
                            size_t size);
