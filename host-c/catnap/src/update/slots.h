/* Pushed policies in flash, each behind the signed command that brought it. Slots are 1 and 2. */
#pragma once

#include "wire.h"

/* The same in a slot and in RAM. The image is `command.value` bytes long. */
typedef struct {
    catnap_command_t command;
    uint8_t image[];
} catnap_parcel_t;

/* Room for the image that a push command announces, for the caller to free. NULL if there is none.
 */
catnap_parcel_t *catnap_parcel_new(const catnap_command_t *command);

/* The first word of a hash. */
uint32_t catnap_tag(const uint8_t *hash);

/* For a parcel whose hash and signature have been checked. Motors must be off. */
bool catnap_slot_write(unsigned slot, const catnap_parcel_t *parcel);

/* A copy in RAM, for the caller to free. NULL unless it is whole, signed and has this tag. */
catnap_parcel_t *catnap_slot_read(unsigned slot, uint32_t tag);

/* Copies the policy's name if the slot seems to hold this tag. */
void catnap_slot_name(unsigned slot, uint32_t tag, char name[CATNAP_POLICY_NAME]);
