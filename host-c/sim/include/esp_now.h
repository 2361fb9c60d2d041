/* What the firmware uses of components/esp_wifi/include/esp_now.h. */
#pragma once

#include "esp_wifi_types.h"

#define ESP_ERR_ESPNOW_NOT_INIT  0x3065
#define ESP_ERR_ESPNOW_ARG       0x3066
#define ESP_ERR_ESPNOW_NO_MEM    0x3067
#define ESP_ERR_ESPNOW_FULL      0x3068
#define ESP_ERR_ESPNOW_NOT_FOUND 0x3069
#define ESP_ERR_ESPNOW_INTERNAL  0x306a
#define ESP_ERR_ESPNOW_EXIST     0x306b
#define ESP_ERR_ESPNOW_IF        0x306c
#define ESP_ERR_ESPNOW_CHAN      0x306d

#define ESP_NOW_ETH_ALEN        6
#define ESP_NOW_KEY_LEN         16
#define ESP_NOW_MAX_DATA_LEN    250
#define ESP_NOW_MAX_DATA_LEN_V2 1470

typedef enum {
    ESP_NOW_SEND_SUCCESS,
    ESP_NOW_SEND_FAIL,
} esp_now_send_status_t;

typedef struct {
    uint8_t peer_addr[ESP_NOW_ETH_ALEN];
    uint8_t lmk[ESP_NOW_KEY_LEN];
    uint8_t channel;
    wifi_interface_t ifidx;
    bool encrypt;
    void *priv;
} esp_now_peer_info_t;

typedef struct {
    uint8_t *src_addr;
    uint8_t *des_addr;
} esp_now_recv_info_t;

typedef wifi_tx_info_t esp_now_send_info_t;
typedef wifi_tx_rate_config_t esp_now_rate_config_t;

typedef void (*esp_now_recv_cb_t)(const esp_now_recv_info_t *info, const uint8_t *data, int size);
typedef void (*esp_now_send_cb_t)(const esp_now_send_info_t *info, esp_now_send_status_t status);

esp_err_t esp_now_init(void);
esp_err_t esp_now_deinit(void);
esp_err_t esp_now_register_recv_cb(esp_now_recv_cb_t cb);
esp_err_t esp_now_register_send_cb(esp_now_send_cb_t cb);
esp_err_t esp_now_set_pmk(const uint8_t *pmk);
esp_err_t esp_now_add_peer(const esp_now_peer_info_t *peer);
esp_err_t esp_now_del_peer(const uint8_t *peer_addr);
esp_err_t esp_now_set_peer_rate_config(const uint8_t *peer_addr, esp_now_rate_config_t *config);
bool esp_now_is_peer_exist(const uint8_t *peer_addr);
esp_err_t esp_now_send(const uint8_t *peer_addr, const uint8_t *data, size_t len);
esp_err_t esp_now_set_wake_window(uint16_t window);
