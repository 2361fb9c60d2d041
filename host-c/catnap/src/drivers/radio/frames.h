/* Frames in and out, sorted by port. radio.h declares the calls that the rest of the shim makes. */
#pragma once

#include "catnap.h"

/* In the Wi-Fi task. */
void catnap_frames_received(const uint8_t *mac, bool broadcast, const uint8_t *data, size_t size);
void catnap_frames_sent(bool delivered);

/* In the worker, with the radio closed to senders: before it stops, and after. */
void catnap_frames_stop_listening(void);
void catnap_frames_abandon(void);

/* Sends at most CATNAP_MAX_POLICY_FRAME_BYTES to the first peer. A Sent event always follows. While
 * the radio restarts, the frame waits for catnap_frames_policy_release(). */
void catnap_frames_policy_send(const uint8_t *data, size_t size);
void catnap_frames_policy_release(void);
bool catnap_frames_policy_is_sending(void);

/* Before another policy starts: it must not hear of the frames of the one before. */
void catnap_frames_policy_forget(void);

/* Takes in a frame that waits for the policy, and delivers its Received event. */
void catnap_frames_policy_step(void);
size_t catnap_frames_policy_read(uint8_t *data, size_t capacity);
