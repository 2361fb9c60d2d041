/* Hashes and signatures. The only part of catnap that knows the PSA API. */
#pragma once

#include "update/wire.h"

/* Whether the holder of `key` signed the command. It takes long: tenths of a second on the S3. */
bool catnap_verify_command(const catnap_command_t *command, const uint8_t key[65]);

/* Whether the image ends in the hash of the rest, and that is the hash in the command. */
bool catnap_verify_image(const catnap_command_t *command, const uint8_t *image, size_t size);
