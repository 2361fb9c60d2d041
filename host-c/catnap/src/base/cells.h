/* The atomic words that the policy and the application share. */
#pragma once

#include "base/abi.h"
#include "catnap.h"

/* From any task or interrupt. `cell` is below CATNAP_CELL_COUNT. */
uint32_t catnap_cell_load(uint32_t cell);

/* Stores, and has the application told if a published value changed. */
void catnap_cell_store(uint32_t cell, uint32_t value);

/* Activity has raised the signal that the policy asked for, and the policy has yet to hear of it.
 * The second call clears that. */
bool catnap_signal_is_pending(void);
bool catnap_signal_take(void);
