/* What the firmware uses of components/esp_wifi/include/esp_wifi.h. */
#pragma once

#include "esp_event.h"
#include "esp_wifi_types.h"

#define ESP_ERR_WIFI_NOT_INIT    0x3001
#define ESP_ERR_WIFI_NOT_STARTED 0x3002
#define ESP_ERR_WIFI_NOT_STOPPED 0x3003

#define ESP_WIFI_CONNECTIONLESS_INTERVAL_DEFAULT_MODE 0

typedef struct {
    int nvs_enable;
    int magic;
} wifi_init_config_t;

#define WIFI_INIT_CONFIG_DEFAULT()                                                                 \
    {                                                                                              \
        .nvs_enable = 1, .magic = 0x1f2f3f4f                                                       \
    }

esp_err_t esp_wifi_init(const wifi_init_config_t *config);
esp_err_t esp_wifi_deinit(void);
esp_err_t esp_wifi_set_storage(wifi_storage_t storage);
esp_err_t esp_wifi_set_mode(wifi_mode_t mode);
esp_err_t esp_wifi_start(void);
esp_err_t esp_wifi_stop(void);
esp_err_t esp_wifi_set_country(const wifi_country_t *country);
esp_err_t esp_wifi_set_channel(uint8_t primary, wifi_second_chan_t second);
esp_err_t esp_wifi_get_channel(uint8_t *primary, wifi_second_chan_t *second);
esp_err_t esp_wifi_force_wakeup_acquire(void);
esp_err_t esp_wifi_force_wakeup_release(void);
esp_err_t esp_wifi_connectionless_module_set_wake_interval(uint16_t wake_interval);
