#include "slots.h"

#include <string.h>

#include "esp_attr.h"

#include "base/embedded.h"
#include "update/flash.h"
#include "update/verify.h"

/* The hash of each slot's image, once its signature has been checked. Deep sleep keeps these and
 * every other reset clears them, so a wake costs one SHA-256 and no curve arithmetic. */
static RTC_DATA_ATTR uint8_t trusted[2][CATNAP_IMAGE_HASH_SIZE];

catnap_slot_buffer_t catnap_slot_buffer;

static catnap_partition_t partition_of(unsigned slot)
{
    return slot == 1 ? CATNAP_PARTITION_A : CATNAP_PARTITION_B;
}

static void trust(unsigned slot)
{
    memcpy(trusted[slot - 1], catnap_slot_buffer.command.argument, CATNAP_IMAGE_HASH_SIZE);
}

uint32_t catnap_tag(const uint8_t *hash)
{
    uint32_t tag = 0;
    memcpy(&tag, hash, sizeof tag);
    return tag;
}

bool catnap_slot_write(unsigned slot)
{
    const uint8_t *bytes = (const uint8_t *)&catnap_slot_buffer;
    const size_t size = sizeof(catnap_command_t) + (size_t)catnap_slot_buffer.command.value;
    /* A sector at a time: higher tasks run in between. */
    for (size_t at = 0; at < size; at += CATNAP_SECTOR_BYTES) {
        const size_t piece = size - at < CATNAP_SECTOR_BYTES ? size - at : CATNAP_SECTOR_BYTES;
        if (!catnap_flash_write(partition_of(slot), at, bytes + at, piece)) {
            return false;
        }
    }
    trust(slot);
    return true;
}

static bool read_command(unsigned slot, uint32_t tag, catnap_command_t *command)
{
    return catnap_flash_read(partition_of(slot), 0, command, sizeof *command) &&
           command->magic == CATNAP_COMMAND_MAGIC && command->format == CATNAP_COMMAND_FORMAT &&
           command->action == CATNAP_ACTION_PUSH && catnap_tag(command->argument) == tag;
}

bool catnap_slot_read(unsigned slot, uint32_t tag)
{
    catnap_command_t *command = &catnap_slot_buffer.command;
    uint8_t *image = catnap_slot_buffer.image;
    if (!read_command(slot, tag, command)) {
        return false;
    }
    const size_t size = (uint32_t)command->value;
    const bool sound = size <= sizeof catnap_slot_buffer.image &&
                       catnap_flash_read(partition_of(slot), sizeof *command, image, size) &&
                       catnap_verify_image(command, image, size) &&
                       (memcmp(trusted[slot - 1], command->argument, CATNAP_IMAGE_HASH_SIZE) == 0 ||
                        catnap_verify_command(command, catnap_embedded()->owner_key));
    if (sound) {
        trust(slot);
    }
    return sound;
}

void catnap_slot_name(unsigned slot, uint32_t tag, char name[CATNAP_POLICY_NAME])
{
    catnap_command_t command;
    const size_t at = sizeof command + offsetof(catnap_image_header_t, name);
    if (!read_command(slot, tag, &command) ||
        !catnap_flash_read(partition_of(slot), at, name, CATNAP_POLICY_NAME)) {
        name[0] = '\0';
    }
}
