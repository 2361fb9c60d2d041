#include "flash.h"

#include <string.h>

#include "esp_partition.h"

#include "base/errors.h"

#define PARTITION_TYPE 0x40
#define PIECE_BYTES    128u

static const esp_partition_t *partitions[CATNAP_PARTITION_COUNT];

bool catnap_flash_open(void)
{
    static const char *const labels[] = {"policy_a", "policy_b", "policy_log"};
    for (unsigned i = 0; i < CATNAP_PARTITION_COUNT; i++) {
        partitions[i] = esp_partition_find_first((esp_partition_type_t)PARTITION_TYPE,
                                                 (esp_partition_subtype_t)i, labels[i]);
        if (partitions[i] == NULL) {
            return false;
        }
    }
    return true;
}

bool catnap_flash_read(catnap_partition_t partition, size_t at, void *to, size_t size)
{
    return CATNAP_OK(esp_partition_read(partitions[partition], at, to, size));
}

/* NULL stands for erased flash. */
static bool holds(catnap_partition_t partition, size_t at, const uint8_t *expected, size_t size)
{
    uint8_t piece[PIECE_BYTES];
    for (size_t i = 0; i < size; i++) {
        const size_t left = size - i < PIECE_BYTES ? size - i : PIECE_BYTES;
        if (i % PIECE_BYTES == 0 && !catnap_flash_read(partition, at + i, piece, left)) {
            return false;
        }
        if (piece[i % PIECE_BYTES] != (expected != NULL ? expected[i] : 0xffu)) {
            return false;
        }
    }
    return true;
}

bool catnap_flash_is_blank(catnap_partition_t partition, size_t at, size_t size)
{
    return holds(partition, at, NULL, size);
}

bool catnap_flash_write(catnap_partition_t partition, size_t at, const void *from, size_t size)
{
    /* An erase blinds the scanners for longer than a tap, so none is spent on a blank sector. */
    if (at % CATNAP_SECTOR_BYTES == 0 && !holds(partition, at, NULL, CATNAP_SECTOR_BYTES) &&
        !CATNAP_OK(esp_partition_erase_range(partitions[partition], at, CATNAP_SECTOR_BYTES))) {
        return false;
    }
    return CATNAP_OK(esp_partition_write(partitions[partition], at, from, size)) &&
           holds(partition, at, from, size);
}
