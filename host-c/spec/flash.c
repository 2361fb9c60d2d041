/* Takes the place of the embedded files and of drivers/store.c. The device has one peer. */
#include <stdalign.h>
#include <string.h>

#include "base/board.h"
#include "base/embedded.h"
#include "device.h"
#include "drivers/radio/peers.h"
#include "drivers/store.h"

static alignas(4)
    uint8_t board[sizeof(catnap_board_header_t) + CATNAP_MAX_BOARD_ROLES * sizeof(catnap_role_t)];
static alignas(4) uint8_t policy[CATNAP_MAX_IMAGE_BYTES];
static catnap_embedded_t embedded = {.board = board, .policy = policy};

/* The caller then copies the files in. */
EXPORT(spec_embed) const catnap_embedded_t *spec_embed(uint32_t board_size, uint32_t policy_size)
{
    embedded.board_size = board_size;
    embedded.policy_size = policy_size;
    return &embedded;
}

const catnap_embedded_t *catnap_embedded(void)
{
    return &embedded;
}

void catnap_store_init(void)
{
}

bool catnap_store_read_setting(const catnap_image_setting_t *setting, int32_t *value, bool *is_old)
{
    *value = device_read_setting(setting->name, setting->initial);
    *is_old = false;
    return true;
}

esp_err_t catnap_store_write_setting(const catnap_image_setting_t *setting, int32_t value)
{
    device_write_setting(setting->name, value);
    return ESP_OK;
}

esp_err_t catnap_store_erase_settings(void)
{
    device_erase_settings();
    return ESP_OK;
}

size_t catnap_store_read_peers(void *peers, size_t room)
{
    (void)room;
    memset(peers, 0, sizeof(catnap_peer_t));
    return sizeof(catnap_peer_t);
}
