#include "framing.h"

#include <string.h>

#include "esp_rom_crc.h"

#define START  0x02u
#define END    0x03u
#define ESCAPE 0x10u
#define FLIP   0x20u

/* With no line end inside a frame, a reader that lost the END is back in step at the next line. */
#define SPECIAL (1u << START | 1u << END | 1u << ESCAPE | 1u << '\n' | 1u << '\r')

static size_t finish(const catnap_framing_reader_t *reader)
{
    if (reader->size <= CATNAP_FRAME_CRC_SIZE) {
        return 0;
    }
    const size_t size = reader->size - CATNAP_FRAME_CRC_SIZE;
    const uint32_t crc = esp_rom_crc32_le(0, reader->bytes, size);
    return memcmp(&crc, reader->bytes + size, sizeof crc) == 0 ? size : 0;
}

size_t catnap_framing_read(catnap_framing_reader_t *reader, uint8_t byte)
{
    const bool open = reader->open;
    const bool escaped = reader->escaped;
    reader->escaped = byte == ESCAPE;
    if (byte == START) {
        reader->open = true;
        reader->size = 0;
    } else if (byte == END || reader->size == sizeof reader->bytes) {
        reader->open = false;
        return open && byte == END ? finish(reader) : 0;
    } else if (open && byte != ESCAPE) {
        reader->bytes[reader->size++] = escaped ? byte ^ FLIP : byte;
    }
    return 0;
}

size_t catnap_framing_write(uint8_t frame[CATNAP_FRAME_MAX_BYTES], const void *message, size_t size)
{
    const uint8_t *bytes = message;
    const uint32_t crc = esp_rom_crc32_le(0, bytes, size);
    size_t used = 0;
    frame[used++] = START;
    for (size_t i = 0; i < size + CATNAP_FRAME_CRC_SIZE; i++) {
        uint8_t byte = i < size ? bytes[i] : (uint8_t)(crc >> 8 * (i - size));
        if (byte < 32 && (SPECIAL >> byte & 1u) != 0) {
            frame[used++] = ESCAPE;
            byte ^= FLIP;
        }
        frame[used++] = byte;
    }
    frame[used++] = END;
    return used;
}
