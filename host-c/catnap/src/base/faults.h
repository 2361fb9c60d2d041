/* Reasons to stop a policy. Any text can be one; those here also have a number for the trace. */
#pragma once

#include "base/abi.h"

extern const char catnap_fault_out_of_fuel[];
extern const char catnap_fault_flood[];
extern const char catnap_fault_bridge[];
extern const char catnap_fault_overrun[];

/* It goes by the reason's address, not by its words. */
catnap_fault_t catnap_fault_kind(const char *reason);
