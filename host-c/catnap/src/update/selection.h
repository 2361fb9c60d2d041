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

void catnap_selection_init(catnap_cause_t boot);

/* As catnap_policy_source_t describes them. */
const uint8_t *catnap_selection_image(size_t *size);
bool catnap_selection_fall_back(const char *reason);

/* Whether the partition table has room for pushed policies. */
bool catnap_selection_has_slots(void);

uint32_t catnap_selection_changes(void);

/* The tag of the image that was loaded last, or 0 before the first. */
uint32_t catnap_selection_running_tag(void);

/* The first installs the buffer. Both stop the running policy, write flash and return NULL, or else
 * the reason why not. */
const char *catnap_selection_install(catnap_trial_t trial);
const char *catnap_selection_roll_back(bool to_built_in);

catnap_trial_t catnap_selection_trial(void);

/* Ends a trial. Motors must be off. */
void catnap_selection_confirm(void);

/* Fills in the hash, slot, trial flag, previous policy and last fault. */
void catnap_selection_describe(catnap_wire_status_t *status);
