/* The board's table: a header, then its roles. Little-endian. */
#pragma once

#include "base/abi.h"

#define CATNAP_BOARD_MAGIC   0x44424e43u /* "CNBD" */
#define CATNAP_BOARD_FORMAT  1
#define CATNAP_BOARD_GATEWAY 0x01u

typedef struct {
    uint32_t magic;
    uint8_t format;
    uint8_t chip; /* ESP-IDF's chip id */
    uint8_t flags;
    uint8_t role_count;
    char name[32];
} catnap_board_header_t;

esp_err_t catnap_board_open(const uint8_t *table, size_t size);
const char *catnap_board_name(void);
unsigned catnap_board_role_count(void);
const catnap_role_t *catnap_board_role(unsigned place);

/* Fills `roles` with those of one kind, in table order, and returns how many it found room for. */
unsigned catnap_board_collect(catnap_role_kind_t kind, const catnap_role_t *roles[], unsigned room);

/* The switch that feeds a role, or NULL. */
const catnap_role_t *catnap_board_supply(const catnap_role_t *role);
