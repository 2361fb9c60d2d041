/* Why the chip booted, and what is remembered of faults across resets and deep sleep. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "abi.h"

typedef struct {
    uint8_t faults_in_a_row;
    bool motors_locked;
} catnap_record_t;

catnap_cause_t catnap_boot_cause(void);
const char *catnap_cause_name(catnap_cause_t cause);

/* All zero when power loss has left nothing to read. */
catnap_record_t catnap_record_load(void);
void catnap_record_store(catnap_record_t record);
