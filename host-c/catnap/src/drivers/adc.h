/* Analog inputs. The application reads them in one call; a policy asks and gets an event. */
#pragma once

#include "catnap.h"

esp_err_t catnap_adc_init(void);

/* Reads it once its supply is steady, after any that were asked for before. */
void catnap_adc_start(const catnap_role_t *role);
void catnap_adc_cancel(void);

/* Switches the supply off for deep sleep, or takes the reading up again. */
void catnap_adc_suspend(bool suspend);

/* After CATNAP_DEADLINE_ANALOG: takes the reading, 0 if it fails, and returns whose it is. */
const catnap_role_t *catnap_adc_finish(uint32_t *mv);
