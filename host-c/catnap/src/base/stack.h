/* How much of the task's stack a policy needs. */
#pragma once

#include <stdint.h>

#include "sdkconfig.h"

/* Xtensa's windowed calls are never tail calls, so each of wasm3's operations keeps a frame until
 * its function returns. On RISC-V only calls and loops do, but a policy could be all of those. */
#if CONFIG_IDF_TARGET_ARCH_XTENSA
#define CATNAP_STACK_PER_OPERATION 48u
#else
#define CATNAP_STACK_PER_OPERATION 0u
#endif

/* For the shim beneath the policy, and an import with its logging on top. */
#define CATNAP_STACK_RESERVE 4096u

#define CATNAP_STACK_NEEDED(native_depth)                                                          \
    (CATNAP_STACK_RESERVE + CATNAP_STACK_PER_OPERATION * (uint64_t)(native_depth))
