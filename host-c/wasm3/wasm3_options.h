/*
 * How wasm3 is built. This is included ahead of every file that sees wasm3's private headers, for
 * the options change the size of its structs.
 *
 * ESP32 is left undefined on purpose: with it, wasm3 puts every operation in IRAM.
 */
#pragma once

#define d_m3HasFloat               0
#define d_m3NoFloatDynamic         0
#define d_m3CascadedOpcodes        0
#define d_m3VerboseErrorMessages   0
#define d_m3Use32BitSlots          1
#define d_m3CodePageAlignSize      512
#define d_m3MaxConstantTableSize   64
#define d_m3MaxFunctionStackHeight 128
#define d_m3MaxLinearMemoryPages   1

/* The rest of the options are those of 0.9, which the default copy ignores. */
#define d_m3EnableValidation 1

/* The build lets a function nest 32 blocks, and the validator counts the function as one more. */
#define d_m3ValCtrlDepth 33

/* The build bounds the native stack. wasm3's own check would assume a stack of 8 MiB. */
#define d_m3MaxNativeStack 0

/* A call then keeps the same frames as in the default copy, which the build's bounds count. It also
 * makes endless recursion by `return_call` overflow the value stack, as any other recursion does.
 */
#define d_m3EntryKeepsFrame 1

/* The build refuses these features, so they would only cost flash. */
#define d_m3HasRefTypes       0
#define d_m3HasExtendedConst  0
#define d_m3HasCompactImports 0

/* wasm3's own fixed heap frees only its last block, so it could not load a second policy. */
#include <stdlib.h>

#include "wasm3_heap.h"

#define calloc  wasm3_heap_calloc
#define realloc wasm3_heap_realloc
#define free    wasm3_heap_free

/* wasm3 asks this hook before every call whether to stop. Fuel does that job, so the compiler is
 * shown the answer and leaves the question out. wasm3's own definition may still follow this one.
 */
__attribute__((gnu_inline, always_inline)) extern inline const char *m3_Yield(void)
{
    return NULL;
}

#include "wasm3_copy.h"

#undef memcpy
#define memcpy wasm3_copy
