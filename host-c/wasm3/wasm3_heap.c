#include "wasm3_heap.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* wasm3_options.h points these names here; this file needs the real ones. */
#undef realloc
#undef free

typedef union {
    size_t size; /* of the whole block */
    uint64_t alignment;
} header_t;

static size_t used;
static size_t limit;
static size_t base; /* what was used when the allowance was given */
static size_t peak;

void wasm3_heap_allow(size_t bytes)
{
    limit = used + bytes;
    if (bytes > 0) {
        base = used;
        peak = used;
    }
}

size_t wasm3_heap_peak(void)
{
    return peak - base;
}

void *wasm3_heap_realloc(void *block, size_t size)
{
    header_t *old = block == NULL ? NULL : (header_t *)block - 1;
    const size_t others = used - (old == NULL ? 0 : old->size);
    size_t wanted = 0;
    if (__builtin_add_overflow(others + sizeof(header_t), size, &wanted)) {
        wanted = SIZE_MAX;
    }
    if (wanted > peak) {
        peak = wanted;
    }
    if (wanted > limit) {
        return NULL;
    }
    header_t *header = realloc(old, sizeof(header_t) + size);
    if (header == NULL) {
        return NULL;
    }
    header->size = sizeof(header_t) + size;
    used = wanted;
    return header + 1;
}

void *wasm3_heap_calloc(size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes)) {
        return NULL;
    }
    void *block = wasm3_heap_realloc(NULL, bytes);
    return block == NULL ? NULL : memset(block, 0, bytes);
}

void wasm3_heap_free(void *block)
{
    if (block != NULL) {
        header_t *header = (header_t *)block - 1;
        used -= header->size;
        free(header);
    }
}
