/* The atomic words that the policy and the application share. */
#pragma once

#include <stdatomic.h>

#include "base/abi.h"

extern _Atomic uint32_t catnap_cells[CATNAP_CELL_COUNT];

/* From any task or interrupt. `cell` is below CATNAP_CELL_COUNT. */
static inline uint32_t catnap_cell_load(uint32_t cell)
{
    return atomic_load(&catnap_cells[cell]);
}

/* For the application's queries, which need no ordering. */
#define CATNAP_PUBLISHED(cell) atomic_load_explicit(&catnap_cells[cell], memory_order_relaxed)

/* Stores, and has the application told if a published value changed. */
void catnap_cell_store(uint32_t cell, uint32_t value);
