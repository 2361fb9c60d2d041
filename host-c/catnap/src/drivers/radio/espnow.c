#include "espnow.h"

#include <string.h>

#include "esp_event.h"
#include "esp_now.h"
#include "esp_wifi.h"

#include "base/errors.h"
#include "base/options.h"
#include "drivers/gpio.h"
#include "drivers/radio/frames.h"
#include "drivers/radio/peers.h"

#define ALWAYS_LISTEN_MS   65535u
#define WAKE_INTERVAL_MS   60000u
#define WORLDWIDE_CHANNELS 11u

/* It only wraps each peer's key, which is the secret. Both ends need the same one. */
static const uint8_t primary_key[ESP_NOW_KEY_LEN] = {'c', 'a', 't', 'n', 'a', 'p', '/', '1'};

static bool wifi_initialised;
static bool wifi_started;
static bool espnow_started;

static void on_received(const esp_now_recv_info_t *info, const uint8_t *data, int size)
{
    if (size > 0) {
        const bool broadcast = memcmp(info->des_addr, catnap_broadcast_mac, ESP_NOW_ETH_ALEN) == 0;
        catnap_frames_received(info->src_addr, broadcast, data, (size_t)size);
    }
}

static void on_sent(const esp_now_send_info_t *info, esp_now_send_status_t status)
{
    (void)info;
    catnap_frames_sent(status == ESP_NOW_SEND_SUCCESS);
}

/* Left until the first start, so that a device with no use for the radio never pays for it. */
static esp_err_t initialise_wifi(void)
{
    const wifi_init_config_t config = WIFI_INIT_CONFIG_DEFAULT();
    /* No esp_netif_init(): ESP-NOW needs none, and lwIP's timers would wake the chip each second.
     */
    const esp_err_t loop = esp_event_loop_create_default();
    CATNAP_TRY(loop == ESP_ERR_INVALID_STATE ? ESP_OK : loop);
    return esp_wifi_init(&config);
}

static esp_err_t start_wifi(uint32_t channel)
{
    if (!wifi_initialised) {
        CATNAP_TRY(initialise_wifi());
        wifi_initialised = true;
    }
    CATNAP_TRY(esp_wifi_set_storage(WIFI_STORAGE_RAM));
    CATNAP_TRY(esp_wifi_set_mode(WIFI_MODE_STA));
    CATNAP_TRY(esp_wifi_start());
    wifi_started = true;
    /* ESP-IDF allows the channels that every country does. Going past them is the owner's choice.
     */
    if (channel > WORLDWIDE_CHANNELS) {
        static const wifi_country_t country = {
            .cc = "01", .schan = 1, .nchan = 13, .policy = WIFI_COUNTRY_POLICY_MANUAL};
        CATNAP_TRY(esp_wifi_set_country(&country));
    }
    return esp_wifi_set_channel((uint8_t)channel, WIFI_SECOND_CHAN_NONE);
}

static esp_err_t add_peer(const uint8_t *mac, const uint8_t *key)
{
    /* Channel 0 is whichever the radio is on. */
    esp_now_peer_info_t peer = {.ifidx = WIFI_IF_STA, .encrypt = key != NULL};
    memcpy(peer.peer_addr, mac, ESP_NOW_ETH_ALEN);
    if (key != NULL) {
        memcpy(peer.lmk, key, ESP_NOW_KEY_LEN);
    }
    CATNAP_TRY(esp_now_add_peer(&peer));
    /* At the default 1 Mbit/s a frame takes six times the charge. Broadcasts keep its range. */
    esp_now_rate_config_t rate = {.phymode = WIFI_PHY_MODE_11G, .rate = WIFI_PHY_RATE_6M};
    return key == NULL ? ESP_OK : esp_now_set_peer_rate_config(mac, &rate);
}

esp_err_t catnap_espnow_start(uint32_t channel)
{
    catnap_gpio_set_all(CATNAP_ROLE_RADIO_SWITCH, true);
    if (CATNAP_OWNS_WIFI) {
        CATNAP_TRY(start_wifi(channel));
    }
    CATNAP_TRY(esp_now_init());
    espnow_started = true;
    CATNAP_TRY(esp_now_register_recv_cb(on_received));
    CATNAP_TRY(esp_now_register_send_cb(on_sent));
    CATNAP_TRY(esp_now_set_pmk(primary_key));
    for (unsigned i = 0; i < CATNAP_MAX_PEERS && catnap_peer(i) != NULL; i++) {
        CATNAP_TRY(add_peer(catnap_peer(i)->mac, catnap_peer(i)->key));
    }
    return add_peer(catnap_broadcast_mac, NULL);
}

esp_err_t catnap_espnow_set_mode(catnap_radio_mode_t mode)
{
    if (!CATNAP_OWNS_WIFI) {
        return ESP_OK;
    }
    if (mode == CATNAP_RADIO_LISTENING) {
        return esp_now_set_wake_window(ALWAYS_LISTEN_MS);
    }
    CATNAP_TRY(esp_now_set_wake_window(0));
    return esp_wifi_connectionless_module_set_wake_interval(WAKE_INTERVAL_MS);
}

void catnap_espnow_stop(void)
{
    if (espnow_started) {
        CATNAP_REPORT(esp_now_deinit());
        espnow_started = false;
    }
    if (wifi_started) {
        CATNAP_REPORT(esp_wifi_stop());
        wifi_started = false;
    }
    if (CATNAP_OWNS_WIFI) {
        catnap_gpio_set_all(CATNAP_ROLE_RADIO_SWITCH, false);
    }
}
