/*
 * wasm3 moves each value with memcpy(), in case it is unaligned. Neither chip has unaligned loads
 * that a compiler may use, so that is a library call, and the greater part of a load's cost.
 */
#pragma once

#include <stdint.h>
#include <string.h>

typedef uint32_t __attribute__((may_alias)) wasm3_word_t;

__attribute__((always_inline)) static inline void *wasm3_copy(void *to, const void *from,
                                                              size_t size)
{
    if (__builtin_constant_p(size) && size == 1) {
        *(uint8_t *)to = *(const uint8_t *)from;
    } else if (__builtin_constant_p(size) && size == 4) {
        const uint8_t *bytes = from;
        uint8_t *out = to;
        if ((((uintptr_t)to | (uintptr_t)from) & 3u) == 0) {
            *(wasm3_word_t *)to = *(const wasm3_word_t *)from;
        } else {
            out[0] = bytes[0];
            out[1] = bytes[1];
            out[2] = bytes[2];
            out[3] = bytes[3];
        }
    } else {
        return memcpy(to, from, size);
    }
    return to;
}
