/* The atomic words that the policy and the application share. */
#pragma once

#include "abi.h"
#include "catnap.h"

/* From any task or interrupt. `cell` is below CATNAP_CELL_COUNT. */
uint32_t catnap_cell_load(uint32_t cell);

/* Stores, and has the application told if a published value changed. */
void catnap_cell_store(uint32_t cell, uint32_t value);
