/* The board's inputs and its USB sense pin, as a stream of edges that survives light sleep. */
#pragma once

#include "base/abi.h"

#define CATNAP_MAX_WATCHED (CATNAP_MAX_OF_KIND + 1)

esp_err_t catnap_inputs_init(void);

/* Configures the pads again after a refused deep sleep. */
esp_err_t catnap_inputs_restore(void);

/* Takes note of an Input event from the queue, whose index is this driver's own. Returns the input
 * if the policy should hear of it, or else NULL. */
const catnap_role_t *catnap_inputs_accept(uint32_t event);

/* After lost events: such an event for a pin's present level. CATNAP_NO_EVENT past the last pin. */
uint32_t catnap_inputs_read(unsigned index);
