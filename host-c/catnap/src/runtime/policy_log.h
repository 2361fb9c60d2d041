/* A policy's own log lines. */
#pragma once

#include <stdint.h>

/* Logs `length` UTF-16 code units, with `value` in the place of the first "{}". */
void catnap_policy_log(const uint8_t *text, uint32_t length, int32_t value);
