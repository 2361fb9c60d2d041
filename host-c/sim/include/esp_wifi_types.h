/* What the firmware uses of components/esp_wifi/include/esp_wifi_types_generic.h. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "esp_err.h"

typedef enum {
    WIFI_MODE_NULL,
    WIFI_MODE_STA,
} wifi_mode_t;

typedef enum {
    WIFI_IF_STA,
    WIFI_IF_AP,
} wifi_interface_t;

typedef enum {
    WIFI_STORAGE_FLASH,
    WIFI_STORAGE_RAM,
} wifi_storage_t;

typedef enum {
    WIFI_SECOND_CHAN_NONE,
} wifi_second_chan_t;

typedef enum {
    WIFI_PHY_MODE_11G = 2,
} wifi_phy_mode_t;

typedef enum {
    WIFI_PHY_RATE_6M = 0x0b,
} wifi_phy_rate_t;

typedef enum {
    WIFI_COUNTRY_POLICY_AUTO,
    WIFI_COUNTRY_POLICY_MANUAL,
} wifi_country_policy_t;

typedef struct {
    char cc[3];
    uint8_t schan;
    uint8_t nchan;
    int8_t max_tx_power;
    wifi_country_policy_t policy;
} wifi_country_t;

typedef struct {
    wifi_phy_mode_t phymode;
    wifi_phy_rate_t rate;
} wifi_tx_rate_config_t;

typedef struct {
    uint8_t *des_addr;
    uint8_t *src_addr;
} wifi_tx_info_t;
