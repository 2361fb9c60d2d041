/* Frames in and out, sorted by port. */
#pragma once

#include "catnap.h"

/* A frame's first byte. */
typedef enum {
    CATNAP_PORT_APPLICATION = 1,
    CATNAP_PORT_POLICY = 2,
    CATNAP_PORT_UPDATE = 3,
} catnap_port_t;

extern const uint8_t catnap_broadcast_mac[6];

/* From any task. `mac` is a paired peer's or the broadcast address. One frame is in the air at a
 * time: ESP_ERR_NO_MEM means try again shortly. ESP_ERR_INVALID_STATE: the radio is not ready. */
esp_err_t catnap_frames_send(catnap_port_t port, const uint8_t mac[6], const void *data,
                             size_t size);

/* Set-up. `receive` gets each frame on the update port, from any sender, in the Wi-Fi task. */
void catnap_frames_on_update(void (*receive)(const uint8_t *data, size_t size));

/* In the Wi-Fi task. */
void catnap_frames_received(const uint8_t *mac, bool broadcast, const uint8_t *data, size_t size);
void catnap_frames_sent(bool delivered);

/* In the worker, with the radio closed to senders: before it stops, and after. */
void catnap_frames_stop_listening(void);
void catnap_frames_abandon(void);

/* With `wait`, the frame waits for catnap_frames_policy_release(). */
void catnap_frames_policy_send(const uint8_t *data, size_t size, bool wait);
void catnap_frames_policy_release(void);
bool catnap_frames_policy_is_sending(void);

/* Before another policy starts: it must not hear of the frames of the one before. */
void catnap_frames_policy_forget(void);

/* Takes in a frame that waits for the policy, and returns its Received event or CATNAP_NO_EVENT. */
uint32_t catnap_frames_policy_take(void);
size_t catnap_frames_policy_read(uint8_t *data, size_t capacity);
