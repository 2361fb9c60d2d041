/*
 * Values that a policy publishes by name. The policy's own copy of each is a cell. The
 * application's is a word that stays in one place, whichever policy runs.
 */
#pragma once

#include "base/image.h"

/* Takes on the names that a policy publishes. Every value is 0 afterwards. */
void catnap_values_adopt(const catnap_image_name_t *names, unsigned count);

/* The name of the policy's value of this number, or "". */
const char *catnap_value_name(unsigned index);

/* The number of cells that the policy may use. */
uint32_t catnap_values_cell_count(void);

/* `cell` is one of those, from CATNAP_CELL_NAMED on. */
void catnap_values_store(uint32_t cell, uint32_t value);

/* Sets the fixed values so that an application spends little while no policy runs. */
void catnap_values_idle(void);
