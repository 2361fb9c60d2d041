/*
 * Which policy is in use, as records appended to two sectors in turn. The valid record with the
 * highest sequence counts, and its sector is never erased, so a cut leaves the old or the new.
 */
#pragma once

#include "catnap.h"

#define CATNAP_BUILT_IN 0u /* slots A and B are 1 and 2 */

/* Format 1 had no trial that waits for the radio. */
#define CATNAP_JOURNAL_FORMAT 2

typedef enum {
    CATNAP_CONFIRMED = 0,
    CATNAP_TRIAL = 1,
    CATNAP_TRIAL_OF_RADIO = 2,
    CATNAP_TRIAL_OF_RADIO_LATER = 3,
} catnap_trial_t;

typedef struct {
    uint32_t magic;
    uint32_t sequence;
    uint32_t changes; /* pushes and rollbacks so far */
    uint32_t tags[3]; /* the first word of the hash of what each slot should hold */
    uint8_t format;
    uint8_t active;
    uint8_t previous;
    uint8_t trial;
    uint32_t crc;
} catnap_entry_t;

/* Finds the latest entry: all zeros if there is none. */
void catnap_journal_open(catnap_entry_t *latest);

/* Fills in the magic, sequence, format and CRC, and writes the entry. Motors must be off. */
bool catnap_journal_append(catnap_entry_t *entry);
