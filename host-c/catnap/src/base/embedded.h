/* What the build puts into the firmware. `catnap embed` writes the file that defines it. */
#pragma once

#include <stdint.h>

typedef struct {
    const uint8_t *board; /* board.h's table, aligned to 4 */
    uint32_t board_size;
    const uint8_t *policy; /* image.h's image, aligned to 4 */
    uint32_t policy_size;
    const uint8_t *owner_key; /* a P-256 point: 0x04, X, Y */
} catnap_embedded_t;

const catnap_embedded_t *catnap_embedded(void);
