/*
 * Which policy runs: a slot's or the built-in one. It never writes to the slot in use.
 *
 *   event                                     runs next      one before    trial
 *   a push                                    the new one    the old one   yes
 *   30 s without a fault, or deep sleep       the same       the same      no
 *   a rollback, a fault, or a damaged slot    one before     built-in      no
 *   a crash on trial, or two in a row         one before     built-in      no
 *   power loss or a brown-out                 the same       the same      starts again
 *   firmware with another built-in policy     built-in       built-in      no
 */
#pragma once

#include "../abi.h"
#include "slots.h"

void catnap_choice_init(catnap_cause_t boot);

/* Whether the partition table has room for pushed policies. */
bool catnap_choice_has_slots(void);

uint32_t catnap_choice_changes(void);

/* The first installs the parcel. Both stop the running policy, write flash and return NULL, or else
 * the reason why not. */
const char *catnap_choice_install(void);
const char *catnap_choice_roll_back(bool to_built_in);

/* Ends a trial. Returns false while that waits for a flash window. */
bool catnap_choice_confirm(void);

/* Confirms a trial that has lasted. Returns when to call again, or CATNAP_NEVER. */
int64_t catnap_choice_step(int64_t now_us);

/* Fills in the hash, slot, trial flag, previous policy and last fault. */
void catnap_choice_describe(catnap_wire_status_t *status);
