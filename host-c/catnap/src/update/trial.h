/*
 * Whether a pushed policy has passed its trial: 30 s without a fault, or deep sleep in good order.
 * One that came by radio must also have had the radio working, or its owner could not reach it
 * again. It is stopped like a faulty one if it has not.
 */
#pragma once

#include "update/journal.h"
#include "update/wire.h"

catnap_trial_t catnap_trial_for(const catnap_command_t *push, bool by_radio);

/* A policy has been loaded, or has failed to: its trial begins, if it is on one. */
void catnap_trial_loaded(const char *failure, catnap_cause_t cause);

bool catnap_trial_awaits_radio(void);

/* Ends a trial that has lasted. Returns when to call again, or CATNAP_NEVER. */
int64_t catnap_trial_step(int64_t now_us);

/* The policy wants deep sleep, with a timer of `sleep_ms` or with none. Returns false if that must
 * wait for a flash window, or if the policy has been stopped. */
bool catnap_trial_allows_sleep(uint32_t sleep_ms);
