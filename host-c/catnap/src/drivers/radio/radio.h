/* When the radio runs, and whose frames are whose. espnow.c has the bring-up itself. */
#pragma once

#include "base/abi.h"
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
esp_err_t catnap_radio_send_on(catnap_port_t port, const uint8_t mac[6], const void *data,
                               size_t size);

/* From any task. catnap_radio_listen() for one port. */
esp_err_t catnap_radio_listen_on(catnap_port_t port, bool listen);

/* The policy's wish. It is carried out when the step settles. */
void catnap_radio_ask(catnap_radio_mode_t mode, uint32_t channel);

/* A new policy is about to start: it has asked for nothing and been told nothing. */
void catnap_radio_reset(void);

/* The running policy has asked for the radio, and has had it ready. */
bool catnap_radio_has_served_policy(void);

/* The policy was told that the radio is ready, but for a moment it is not: it is changing channel,
 * or coming back after a deep sleep that was called off. */
bool catnap_radio_is_restarting(void);

/* For updates: keeps the radio listening, whatever the policy asks. Channel 0 is the policy's. */
void catnap_radio_hold(bool hold, uint32_t channel);

/* The peers have changed, or a start failed: brings the radio up afresh. */
void catnap_radio_restart(void);

/* Keeps the radio off for deep sleep, or lets it come back. */
void catnap_radio_suspend(bool suspend);

/* The worker has stopped the radio and has nothing else to do with it. */
bool catnap_radio_stopped(void);

/* After CATNAP_WAKE_RADIO. The update step runs after it too. */
void catnap_radio_step(void);
void catnap_radio_settle(void);

/* In the worker. */
void catnap_radio_work(void);

/* From any task. The radio cannot stop between a successful enter and its leave. */
bool catnap_radio_enter(void);
void catnap_radio_leave(void);
