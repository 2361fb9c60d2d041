#include "journal.h"

#include "esp_rom_crc.h"

#include "update/flash.h"

#define MAGIC      0x4c4a4e43u /* "CNJL" */
#define ENTRY_SIZE sizeof(catnap_entry_t)

_Static_assert(ENTRY_SIZE == 32, "the journal's format is fixed");

static uint32_t sequence;
static size_t after_latest; /* the offset */

static uint32_t crc_of(const catnap_entry_t *entry)
{
    return esp_rom_crc32_le(0, (const uint8_t *)entry, offsetof(catnap_entry_t, crc));
}

static bool is_valid(const catnap_entry_t *entry)
{
    return entry->magic == MAGIC && entry->format >= 1 && entry->format <= CATNAP_JOURNAL_FORMAT &&
           entry->crc == crc_of(entry) && entry->active <= 2 && entry->previous <= 2;
}

static bool is_free(size_t at)
{
    return catnap_flash_is_blank(CATNAP_PARTITION_JOURNAL, at, ENTRY_SIZE);
}

/* A sector fills from its start, so the search ends at the first free place. */
static void search(size_t start, catnap_entry_t *latest)
{
    for (size_t at = start; at < start + CATNAP_SECTOR_BYTES; at += ENTRY_SIZE) {
        catnap_entry_t entry;
        if (!catnap_flash_read(CATNAP_PARTITION_JOURNAL, at, &entry, sizeof entry) ||
            !is_valid(&entry)) {
            if (is_free(at)) {
                return;
            }
        } else if (entry.sequence > sequence) {
            *latest = entry;
            sequence = entry.sequence;
            after_latest = at + ENTRY_SIZE;
        }
    }
}

void catnap_journal_open(catnap_entry_t *latest)
{
    *latest = (catnap_entry_t){0};
    sequence = 0;
    after_latest = 0;
    search(0, latest);
    search(CATNAP_SECTOR_BYTES, latest);
}

bool catnap_journal_append(catnap_entry_t *entry)
{
    entry->magic = MAGIC;
    entry->sequence = ++sequence;
    entry->format = CATNAP_JOURNAL_FORMAT;
    entry->crc = crc_of(entry);

    /* Past what torn writes have left, as far as the other sector, which the write will erase. */
    size_t at = after_latest;
    while (at % CATNAP_SECTOR_BYTES != 0 && !is_free(at)) {
        at += ENTRY_SIZE;
    }
    at %= (size_t)2 * CATNAP_SECTOR_BYTES;
    if (!catnap_flash_write(CATNAP_PARTITION_JOURNAL, at, entry, ENTRY_SIZE)) {
        return false;
    }
    after_latest = at + ENTRY_SIZE;
    return true;
}
