/* When the radio runs. espnow.c has the bring-up itself. */
#pragma once

#include "base/abi.h"
#include "catnap.h"

/* What the policy wants. It is carried out at the end of the step. */
void catnap_radio_request(catnap_radio_mode_t mode, uint32_t channel);

/* Sends at most CATNAP_MAX_POLICY_FRAME_BYTES to the first peer. A Sent event always follows. */
void catnap_radio_send_for_policy(const uint8_t *data, size_t size);

/* A new policy is about to start: it has asked for nothing and been told nothing. */
void catnap_radio_reset(void);

/* The running policy has asked for the radio, and has had it ready. */
bool catnap_radio_was_ready_for_policy(void);

/* For updates: keeps the radio listening, whatever the policy asks. Channel 0 is the policy's. */
void catnap_radio_hold(bool hold, uint32_t channel);

/* The peers have changed, or a start failed: brings the radio up afresh. */
void catnap_radio_restart(void);

/* Keeps the radio off for deep sleep, or lets it come back. */
void catnap_radio_suspend(bool suspend);

/* The worker has stopped the radio and has nothing else to do with it. */
bool catnap_radio_stopped(void);

/* After CATNAP_NOTIFY_RADIO. Returns a Radio event, or CATNAP_NO_EVENT. */
uint32_t catnap_radio_step(void);

/* Called at the end of a step. */
void catnap_radio_apply(void);

/* In the worker. */
void catnap_radio_work(void);
