/* wasm3's allocator: the C library's, behind an allowance. For one task only. */
#pragma once

#include <stddef.h>

/* Lets wasm3 hold `bytes` more than it does now. With 0 it can only free. */
void wasm3_heap_allow(size_t bytes);

/* The most of the latest allowance above 0 that wasm3 has asked for. A request that was refused
 * counts, so this is above the allowance if that was too small. */
size_t wasm3_heap_peak(void);

void *wasm3_heap_calloc(size_t count, size_t size);
void *wasm3_heap_realloc(void *block, size_t size);
void wasm3_heap_free(void *block);
