/* The board's inputs and its USB sense pin, as a stream of edges that survives light sleep. */
#pragma once

#include "catnap.h"

esp_err_t catnap_inputs_init(void);

/* Configures the pads again after a refused deep sleep. */
esp_err_t catnap_inputs_restore(void);

/* Handles an Input event from the queue. Its index is the board's, not yet the policy's. */
void catnap_inputs_edge(uint32_t event);

/* After lost events: reports every level that differs from the last one reported. */
void catnap_inputs_reread(void);
