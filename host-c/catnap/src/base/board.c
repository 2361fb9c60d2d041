#include "board.h"

#include <string.h>

#include "sdkconfig.h"

#include "base/errors.h"

_Static_assert(sizeof(catnap_board_header_t) == 40, "the board format is fixed");
_Static_assert(sizeof(catnap_role_t) == 32, "the board format is fixed");

static const catnap_board_header_t no_board;
static const catnap_board_header_t *board = &no_board;

/* The tools have checked the pins. This catches a table that was made for other firmware. */
esp_err_t catnap_board_open(const uint8_t *table, size_t size)
{
    const catnap_board_header_t *header = (const void *)table;
    if (size < sizeof(*header) || header->magic != CATNAP_BOARD_MAGIC ||
        header->format != CATNAP_BOARD_FORMAT || header->role_count > CATNAP_MAX_BOARD_ROLES ||
        size != sizeof(*header) + header->role_count * sizeof(catnap_role_t)) {
        ESP_LOGE(CATNAP_TAG, "the board table is not in format %d", CATNAP_BOARD_FORMAT);
        return ESP_ERR_INVALID_VERSION;
    }
    if (header->chip != CONFIG_IDF_FIRMWARE_CHIP_ID) {
        ESP_LOGE(CATNAP_TAG, "board %s has another chip", header->name);
        return ESP_ERR_NOT_SUPPORTED;
    }
    board = header;
    return ESP_OK;
}

const char *catnap_board_name(void)
{
    return board->name;
}

bool catnap_board_is_gateway(void)
{
    return (board->flags & CATNAP_BOARD_GATEWAY) != 0;
}

unsigned catnap_board_role_count(void)
{
    return board->role_count;
}

const catnap_role_t *catnap_board_role(unsigned place)
{
    const catnap_role_t *roles = (const void *)(board + 1);
    return place < board->role_count ? &roles[place] : NULL;
}

const catnap_role_t *catnap_board_find(catnap_role_kind_t kind, const char *name, unsigned index)
{
    for (unsigned i = 0; i < board->role_count; i++) {
        const catnap_role_t *role = catnap_board_role(i);
        /* A pixel's name is enough: its index is only its place in the chain. */
        if (role->kind == kind && (role->index == index || kind == CATNAP_ROLE_PIXEL) &&
            strncmp(role->name, name, CATNAP_NAME_SIZE) == 0) {
            return role;
        }
    }
    return NULL;
}

unsigned catnap_board_collect(catnap_role_kind_t kind, const catnap_role_t *roles[], unsigned room)
{
    unsigned count = 0;
    for (unsigned i = 0; i < board->role_count && count < room; i++) {
        if (catnap_board_role(i)->kind == kind) {
            roles[count++] = catnap_board_role(i);
        }
    }
    return count;
}

const catnap_role_t *catnap_board_supply(const catnap_role_t *role)
{
    return catnap_board_role(role->supply);
}
