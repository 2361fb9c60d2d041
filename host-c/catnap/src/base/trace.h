/* Typed events beside the log, so that the simulator and a debugger need not read its words. */
#pragma once

#include "base/abi.h"

/* Call it right after the log line that tells a person the same. tools/abi/trace.ts says what each
 * kind's `value` and `detail` are; `detail` may be NULL. */
void catnap_trace(catnap_trace_t kind, uint32_t value, const char *detail);
