/* Pushed policies in flash, each behind the signed command that brought it. Slots are 1 and 2. */
#pragma once

#include "update/wire.h"

/* The same in a slot and in RAM. The image is `command.value` bytes long. */
typedef struct {
    catnap_command_t command;
    uint8_t image[CONFIG_CATNAP_PUSH_BYTES];
} catnap_slot_buffer_t;

/* The one place in RAM for an image, on its way in or out of a slot. Its command says whose it is.
 * What is checked here is what wasm3 loads, whatever happens to flash meanwhile. */
extern catnap_slot_buffer_t catnap_slot_buffer;

/* The first word of a hash. */
uint32_t catnap_tag(const uint8_t *hash);

/* Stores the buffer, whose hash and signature have been checked. Motors must be off. */
bool catnap_slot_write(unsigned slot);

/* Fills the buffer. False unless it is whole, signed and has this tag. */
bool catnap_slot_read(unsigned slot, uint32_t tag);

/* Copies the policy's name if the slot seems to hold this tag. */
void catnap_slot_name(unsigned slot, uint32_t tag, char name[CATNAP_POLICY_NAME]);
