/* The one way into deep sleep. It must never leave a device that cannot wake, or cannot work. */
#pragma once

#include "drivers/wake.h"

/* Begins a step. Activity from here on is newer than anything that the step decides. */
void catnap_sleep_begin_step(void);

/* From any task or interrupt, for activity that the policy asked to hear of. If it is too late to
 * call a deep sleep off, this makes the chip wake again at once. */
void catnap_sleep_cut_short(void);

/* The request stands until it is carried out, refused or cancelled. */
void catnap_sleep_ask(const catnap_wake_t *wake);
void catnap_sleep_cancel(void);
bool catnap_sleep_requested(void);

/* Sleeps, refuses or goes on waiting. Called at the end of a step. */
void catnap_sleep_settle(void);

/* After CATNAP_WAKE_REFUSAL: tells the policy. */
void catnap_sleep_step(void);

/* From any task or interrupt. */
uint32_t catnap_sleep_refusals(void);
