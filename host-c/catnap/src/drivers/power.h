/* The CPU clock and automatic light sleep. */
#pragma once

#include "catnap.h"

/* The policy's wish. It is carried out when the step settles. Returns false for a bad clock. */
bool catnap_power_ask(uint32_t max_mhz, uint32_t min_mhz, bool light_sleep);
bool catnap_power_light_sleep(void);

/* Turns light sleep off until the next settle, since it arms a wake source of its own. */
esp_err_t catnap_power_suspend(void);

void catnap_power_settle(void);
