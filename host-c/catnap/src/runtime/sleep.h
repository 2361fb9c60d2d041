/* The one way into deep sleep. It must never leave a device that cannot wake, or cannot work. */
#pragma once

#include "drivers/wake.h"

/* Begins a step. Activity from here on is newer than anything that the step decides. */
void catnap_sleep_begin_step(void);

/* The request stands until it is carried out, refused or cancelled. */
void catnap_sleep_request(const catnap_wake_t *wake);
void catnap_sleep_cancel(void);
bool catnap_sleep_requested(void);

/* Returns false to postpone a deep sleep with a timer of `sleep_ms`, or of 0 for none. It is asked
 * again after every step. */
typedef bool catnap_sleep_gate_t(uint32_t sleep_ms);

/* Sleeps, refuses or goes on waiting. Called at the end of a step. `gate` may be NULL. */
void catnap_sleep_apply(catnap_sleep_gate_t *gate);

/* After CATNAP_NOTIFY_REFUSAL: a SleepRefused event, or CATNAP_NO_EVENT. */
uint32_t catnap_sleep_take_refusal(void);

/* From any task or interrupt. */
uint32_t catnap_sleep_refusals(void);
