/* Calls into the application. */
#pragma once

#include "catnap.h"

/* The `changed` hooks run once, at the end of the step. */
void catnap_hooks_note_change(void);
void catnap_hooks_apply(void);

/* Returns false if any hook does. Either way, staying awake calls for the next function. */
bool catnap_hooks_before_sleep(catnap_sleep_plan_t *plan);
void catnap_hooks_sleep_refused(void);

/* In the Wi-Fi task. */
void catnap_hooks_received(unsigned peer, const uint8_t *data, size_t size);
void catnap_hooks_sent(bool delivered);
