/*
 * A policy image. Little-endian, in this order: the header, the roles, the settings, the state
 * names, in format 2 a 32-bit count and the names of published values, the module, and the SHA-256
 * of all of those. Names are ASCII and padded with NULs.
 */
#pragma once

#include "sdkconfig.h"

#include "base/abi.h"

#define CATNAP_IMAGE_MAGIC     0x50414e43u /* "CNAP" */
#define CATNAP_IMAGE_FORMAT    2
#define CATNAP_IMAGE_HASH_SIZE 32u
#define CATNAP_POLICY_NAME     (CATNAP_MAX_POLICY_NAME_LENGTH + 1)

typedef struct {
    uint32_t magic;
    uint16_t format;
    uint16_t imports_version;
    uint32_t size; /* of the whole image, hash included */
    uint32_t module_size;
    uint32_t version;           /* the author's */
    uint32_t native_depth;      /* how deep wasm3's operations can nest without tail calls */
    uint16_t memory_bytes;      /* linear memory */
    uint16_t value_stack_bytes; /* wasm3's own stack */
    uint8_t role_count;
    uint8_t setting_count;
    uint8_t state_count;
    uint8_t timer_count;
    char name[CATNAP_POLICY_NAME];
} catnap_image_header_t;

typedef struct {
    char name[CATNAP_NAME_SIZE];
    uint32_t kind;
} catnap_image_role_t;

typedef struct {
    char name[CATNAP_NAME_SIZE];
    int32_t initial;
    int32_t min;
    int32_t max;
    uint32_t unit;
} catnap_image_setting_t;

typedef struct {
    char name[CATNAP_NAME_SIZE];
} catnap_image_name_t;

/* A view of an image's bytes, which must outlive it. */
typedef struct {
    const catnap_image_header_t *header;
    const catnap_image_role_t *roles;
    const catnap_image_setting_t *settings;
    const catnap_image_name_t *states;
    const catnap_image_name_t *values;
    uint32_t value_count;
    const uint8_t *module;
} catnap_image_t;

/* Checks the layout of `bytes`, which are aligned to 4. Returns NULL, or the reason to refuse. */
const char *catnap_image_open(catnap_image_t *image, const uint8_t *bytes, size_t size);

/* Checks what the image needs against this firmware and board. Returns NULL, or the reason. */
const char *catnap_image_fits(const catnap_image_t *image);
