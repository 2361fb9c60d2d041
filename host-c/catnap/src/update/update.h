/* What the rest of the shim asks of updates. In catnap's task, unless it says otherwise. */
#pragma once

#include "base/abi.h"
#include "catnap.h"

/* Once, from catnap_start(), with NVS open and before either task runs. `boot` is
 * CATNAP_CAUSE_FAULT after a panic or a watchdog reset. */
esp_err_t catnap_update_init(catnap_cause_t boot);

/* After CATNAP_WAKE_UPDATE, CATNAP_DEADLINE_UPDATE, or a denied flash window worth another try. */
void catnap_update_step(void);

/* In the worker, after CATNAP_WORK_UPDATE. */
void catnap_update_work(void);

/* The image to run now, aligned to 4: at worst the built-in one. It is needed only until
 * catnap_update_loaded(), which gets NULL or the reason why it could not be loaded, and why it
 * is being started. */
const uint8_t *catnap_update_image(size_t *size);
void catnap_update_loaded(const char *failure, catnap_cause_t cause);

/* The policy was stopped, or failed to load. Returns true if the next image will be another one. */
bool catnap_update_fall_back(const char *reason);

/* The policy wants deep sleep, with a timer of `sleep_ms` or 0 for none. Returns false to postpone
 * it; it is asked again after every step. */
bool catnap_update_ready_to_sleep(uint32_t sleep_ms);

/* In the Wi-Fi task: a frame on the update port, without that byte, from any sender. */
void catnap_update_received(const uint8_t *data, size_t size);
