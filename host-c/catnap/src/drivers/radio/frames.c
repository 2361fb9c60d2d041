#include "frames.h"

#include <stdatomic.h>
#include <string.h>

#include "esp_now.h"
#include "esp_wifi.h"

#include "base/errors.h"
#include "base/events.h"
#include "base/hooks.h"
#include "drivers/radio/gate.h"
#include "drivers/radio/peers.h"

#define NO_PORT 0u

/* The frame in the air was sent by a policy that has been stopped since. */
#define STOPPED_POLICY_PORT 0xffu

typedef struct {
    uint8_t data[CATNAP_MAX_POLICY_FRAME_BYTES];
    size_t size;
} policy_frame_t;

const uint8_t catnap_broadcast_mac[6] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xff};

/* The send callback does not say whose frame it was, so only one is in the air at a time. */
static _Atomic uint32_t port_in_air;
static _Atomic uint32_t is_listening; /* for the application */

static void (*receive_update)(const uint8_t *data, size_t size);

/* The Wi-Fi task owns `arriving` while `has_arrived` is 0, and catnap's task while it is 1. */
static policy_frame_t arriving;
static _Atomic uint32_t has_arrived;
static policy_frame_t latest;

/* A frame of the policy's that waits for the radio to restart. */
static policy_frame_t waiting;
static bool is_waiting;

esp_err_t catnap_frames_send(catnap_port_t port, const uint8_t mac[6], const void *data,
                             size_t size)
{
    uint8_t frame[1 + CATNAP_RADIO_MAX_BYTES];
    if (size > CATNAP_RADIO_MAX_BYTES) {
        return ESP_ERR_INVALID_SIZE;
    }
    if (!catnap_gate_enter()) {
        return ESP_ERR_INVALID_STATE;
    }
    esp_err_t err = ESP_ERR_NO_MEM;
    uint32_t idle = NO_PORT;
    if (atomic_compare_exchange_strong(&port_in_air, &idle, port)) {
        frame[0] = (uint8_t)port;
        memcpy(&frame[1], data, size);
        err = esp_now_send(mac, frame, size + 1);
        if (err != ESP_OK) {
            atomic_store(&port_in_air, NO_PORT);
        }
    }
    catnap_gate_leave();
    return err == ESP_ERR_ESPNOW_NO_MEM ? ESP_ERR_NO_MEM : err;
}

static esp_err_t send_to_peer(catnap_port_t port, unsigned index, const void *data, size_t size)
{
    const catnap_peer_t *peer = catnap_peer(index);
    return peer == NULL ? ESP_ERR_NOT_FOUND : catnap_frames_send(port, peer->mac, data, size);
}

esp_err_t catnap_radio_send(unsigned peer, const void *data, size_t size)
{
    return send_to_peer(CATNAP_PORT_APPLICATION, peer, data, size);
}

static void send_for_policy(const uint8_t *data, size_t size)
{
    const esp_err_t err = send_to_peer(CATNAP_PORT_POLICY, 0, data, size);
    if (err == ESP_ERR_NOT_FOUND) {
        ESP_LOGW(CATNAP_TAG, "not paired: run catnap pair");
    }
    if (err != ESP_OK) {
        catnap_events_post(catnap_event(CATNAP_EVENT_SENT, 0, 0));
    }
}

void catnap_frames_policy_send(const uint8_t *data, size_t size, bool wait)
{
    if (is_waiting) {
        catnap_events_post(catnap_event(CATNAP_EVENT_SENT, 0, 0)); /* one at a time */
    } else if (wait) {
        memcpy(waiting.data, data, size);
        waiting.size = size;
        is_waiting = true;
    } else {
        send_for_policy(data, size);
    }
}

void catnap_frames_policy_release(void)
{
    if (is_waiting) {
        is_waiting = false;
        send_for_policy(waiting.data, waiting.size);
    }
}

bool catnap_frames_policy_is_sending(void)
{
    return is_waiting || atomic_load(&port_in_air) == CATNAP_PORT_POLICY;
}

void catnap_frames_policy_forget(void)
{
    uint32_t expected = CATNAP_PORT_POLICY;
    (void)atomic_compare_exchange_strong(&port_in_air, &expected, STOPPED_POLICY_PORT);
    is_waiting = false;
    latest.size = 0;
    atomic_store(&has_arrived, 0);
}

void catnap_frames_sent(bool delivered)
{
    switch (atomic_exchange(&port_in_air, NO_PORT)) {
    case CATNAP_PORT_APPLICATION:
        catnap_hooks_sent(delivered);
        break;
    case CATNAP_PORT_POLICY:
        catnap_events_post(catnap_event(CATNAP_EVENT_SENT, 0, delivered));
        break;
    default:
        break;
    }
}

void catnap_frames_abandon(void)
{
    catnap_frames_sent(false);
}

/* ESP-IDF counts these requests, and the receiver is on while the count is above 0. */
static esp_err_t set_listening(bool listen)
{
    if (atomic_exchange(&is_listening, listen) == listen) {
        return ESP_OK;
    }
    return listen ? esp_wifi_force_wakeup_acquire() : esp_wifi_force_wakeup_release();
}

esp_err_t catnap_radio_listen(bool listen)
{
    if (!catnap_gate_enter()) {
        return listen ? ESP_ERR_INVALID_STATE : ESP_OK;
    }
    const esp_err_t err = set_listening(listen);
    catnap_gate_leave();
    return err;
}

void catnap_frames_stop_listening(void)
{
    CATNAP_REPORT(set_listening(false));
}

static void receive_for_policy(unsigned peer, const uint8_t *data, size_t size)
{
    if (size > CATNAP_MAX_POLICY_FRAME_BYTES) {
        return;
    }
    if (catnap_board_is_gateway()) {
        uint8_t marked[2 + CATNAP_MAX_POLICY_FRAME_BYTES] = {0, CATNAP_PORT_POLICY};
        memcpy(&marked[2], data, size);
        catnap_hooks_received(peer, marked, size + 2);
    } else if (atomic_load(&has_arrived) != 0) {
        catnap_events_count_drop();
    } else {
        memcpy(arriving.data, data, size);
        arriving.size = size;
        atomic_store(&has_arrived, 1);
        catnap_notify(CATNAP_NOTIFY_RADIO);
    }
}

void catnap_frames_on_update(void (*receive)(const uint8_t *data, size_t size))
{
    receive_update = receive;
}

void catnap_frames_received(const uint8_t *mac, bool broadcast, const uint8_t *data, size_t size)
{
    /* ESP-NOW delivers up to 1470 bytes, from anyone. */
    if (size - 1 > CATNAP_RADIO_MAX_BYTES) {
        return;
    }
    if (data[0] == CATNAP_PORT_UPDATE && receive_update != NULL) {
        receive_update(&data[1], size - 1);
        return;
    }
    /* A broadcast is never encrypted, so its sender's address proves nothing. */
    for (unsigned i = 0; !broadcast && i < CATNAP_MAX_PEERS && catnap_peer(i) != NULL; i++) {
        if (memcmp(catnap_peer(i)->mac, mac, ESP_NOW_ETH_ALEN) != 0) {
            continue;
        }
        if (data[0] == CATNAP_PORT_APPLICATION) {
            catnap_hooks_received(i, &data[1], size - 1);
        } else if (data[0] == CATNAP_PORT_POLICY) {
            receive_for_policy(i, &data[1], size - 1);
        }
    }
}

uint32_t catnap_frames_policy_take(void)
{
    if (atomic_load(&has_arrived) == 0) {
        return CATNAP_NO_EVENT;
    }
    latest = arriving;
    atomic_store(&has_arrived, 0);
    return catnap_event(CATNAP_EVENT_RECEIVED, 0, (uint32_t)latest.size);
}

size_t catnap_frames_policy_read(uint8_t *data, size_t capacity)
{
    const size_t size = latest.size < capacity ? latest.size : capacity;
    memcpy(data, latest.data, size);
    return size;
}
