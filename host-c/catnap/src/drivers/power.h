/* The CPU clock and automatic light sleep. */
#pragma once

#include "catnap.h"

/* What the policy wants. It is carried out at the end of the step. Returns false for a bad clock.
 */
bool catnap_power_request(uint32_t max_mhz, uint32_t min_mhz, bool light_sleep);
bool catnap_power_light_sleep(void);

/* Turns light sleep off until the end of the step, since it arms a wake source of its own. */
esp_err_t catnap_power_suspend(void);

void catnap_power_apply(void);
