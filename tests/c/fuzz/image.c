/* An input is taken as an image, as a slot's contents and as the journal's. */
#include <stdlib.h>
#include <string.h>

#include "base/image.h"
#include "rig.h"
#include "runtime/supervisor.h"
#include "update/flash.h"
#include "update/journal.h"
#include "update/slots.h"

static void as_image(const uint8_t *data, size_t size)
{
    /* Aligned, and not a byte longer than the input. */
    uint8_t *bytes = malloc(size);
    memcpy(bytes, data, size);
    if (catnap_supervisor_try(bytes, size) == NULL) {
        catnap_image_t image;
        REQUIRE(catnap_image_open(&image, bytes, size) == NULL);
        REQUIRE(image.module + image.header->module_size + CATNAP_IMAGE_HASH_SIZE == bytes + size);
        REQUIRE(image.header->memory_bytes <= CATNAP_MAX_MEMORY_BYTES);
        REQUIRE(strlen(image.header->name) < CATNAP_POLICY_NAME);
        for (unsigned i = 0; i < image.header->state_count; i++) {
            REQUIRE(strlen(image.states[i].name) < CATNAP_NAME_SIZE);
        }
        for (unsigned i = 0; i < image.value_count; i++) {
            REQUIRE(strlen(image.values[i].name) < CATNAP_NAME_SIZE);
        }
    }
    free(bytes);
}

static void as_slot(const uint8_t *data, size_t size)
{
    const uint32_t tag = catnap_tag(data + offsetof(catnap_command_t, argument));
    REQUIRE(catnap_flash_write(CATNAP_PARTITION_A, 0, data, size));
    (void)catnap_slot_read(1, tag);
}

/* Whatever the journal holds, an entry that is appended is the one found next. */
static void as_journal(const uint8_t *data, size_t size)
{
    catnap_entry_t entry;
    REQUIRE(catnap_flash_write(CATNAP_PARTITION_JOURNAL, 0, data, size));
    catnap_journal_open(&entry);
    if (entry.sequence > INT32_MAX) {
        return; /* flash wears out long before */
    }
    entry.changes = (uint32_t)size;
    REQUIRE(catnap_journal_append(&entry));
    catnap_journal_open(&entry);
    REQUIRE(entry.changes == size);
}

void fuzz_image(const uint8_t *data, size_t size)
{
    as_image(data, size);
    if (size >= sizeof(catnap_command_t) && size <= CATNAP_SECTOR_BYTES) {
        as_slot(data, size);
        as_journal(data, size);
    }
}
