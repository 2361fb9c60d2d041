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

/* wasm3's own fixed heap frees only its last block, so it could not load a second policy. */
#include <stdlib.h>

#include "wasm3_heap.h"

#define calloc  wasm3_heap_calloc
#define realloc wasm3_heap_realloc
#define free    wasm3_heap_free

#include "wasm3_copy.h"

#undef memcpy
#define memcpy wasm3_copy
