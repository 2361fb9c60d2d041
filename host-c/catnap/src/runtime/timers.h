/* The policy's timers. `timer` is below CATNAP_MAX_TIMERS, and a length below 0 counts as 0. */
#pragma once

#include <stdint.h>

/* Counts from when the event being handled was due, so that a chain of timers does not drift. */
void catnap_timer_start(unsigned timer, int32_t ms);

/* Gives a running timer a new length, from the same start. */
void catnap_timer_change(unsigned timer, int32_t ms);

void catnap_timer_stop(unsigned timer);
