/* The most memory in use so far, in bytes. */
#pragma once

#include <stddef.h>

/* The allocator's headers and gaps are included. */
size_t bare_heap_peak(void);
size_t bare_stack_peak(void);
