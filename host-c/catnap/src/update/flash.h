/* The three partitions of updates. A write stalls the chip, so motors must be off for it. */
#pragma once

#include "catnap.h"

#define CATNAP_SECTOR_BYTES 4096u

/* Also their subtypes. */
typedef enum {
    CATNAP_PARTITION_A,
    CATNAP_PARTITION_B,
    CATNAP_PARTITION_JOURNAL,
    CATNAP_PARTITION_COUNT,
} catnap_partition_t;

/* False when the partition table lacks one. Then nothing else here may be called. */
bool catnap_flash_open(void);

bool catnap_flash_read(catnap_partition_t partition, size_t at, void *to, size_t size);
bool catnap_flash_is_blank(catnap_partition_t partition, size_t at, size_t size);

/* Writes within one sector and reads back. A write at a sector's start first makes it blank. */
bool catnap_flash_write(catnap_partition_t partition, size_t at, const void *from, size_t size);
