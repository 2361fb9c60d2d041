/* Why the chip booted, and what is remembered of faults across resets and deep sleep. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/abi.h"

typedef struct {
    uint8_t faults_in_a_row;
    bool motors_locked;
} catnap_record_t;

catnap_cause_t catnap_boot_cause(void);

/* From any task or interrupt. The coming deep sleep is cut short by a timer that stands for
 * someone's activity, so the policy is told of a pin's wake and not of a timer's. */
void catnap_boot_expect_activity(bool expected);

const char *catnap_cause_name(catnap_cause_t cause);

/* All zero when power loss has left nothing to read. */
catnap_record_t catnap_record_load(void);
void catnap_record_store(catnap_record_t record);
