/*
 * Which policy runs: a slot's or the built-in one. It never writes to the slot of the latest
 * confirmed policy, and the one before is always one that was confirmed.
 *
 *   event                                     runs next      one before    trial
 *   a push                                    the new one    the old one   yes
 *   a push during a trial                     the new one    the same      yes
 *   a trial is passed (see trial.h)           the same       the same      no
 *   a rollback, a fault, or a damaged slot    one before     built-in      no
 *   a crash on trial, or two in a row         one before     built-in      no
 *   power loss or a brown-out                 the same       the same      starts again
 *   firmware with another built-in policy     built-in       built-in      no
 *   the same, over a journal of format 1      the same       the same      as it was
 */
#pragma once

#include "base/abi.h"
#include "update/journal.h"
#include "update/slots.h"

void catnap_choice_init(catnap_cause_t boot);

/* Whether the partition table has room for pushed policies. */
bool catnap_choice_has_slots(void);

uint32_t catnap_choice_changes(void);

/* The tag of the image that was loaded last, or 0 before the first. */
uint32_t catnap_choice_running_tag(void);

/* The first installs the parcel. Both stop the running policy, write flash and return NULL, or else
 * the reason why not. */
const char *catnap_choice_install(catnap_trial_t trial);
const char *catnap_choice_roll_back(bool to_built_in);

catnap_trial_t catnap_choice_trial(void);

/* Ends a trial. Motors must be off. */
void catnap_choice_confirm(void);

/* Fills in the hash, slot, trial flag, previous policy and last fault. */
void catnap_choice_describe(catnap_wire_status_t *status);
