/* Takes the place of drivers/store.c. The device has one peer. */
#include <string.h>

#include "device.h"
#include "drivers/radio/peers.h"
#include "drivers/store.h"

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
