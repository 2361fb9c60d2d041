/* PWM for the outputs that ask for it. `slot` is an output's place among the board's outputs. */
#pragma once

#include "catnap.h"

esp_err_t catnap_ledc_add(unsigned slot, const catnap_role_t *role);
esp_err_t catnap_ledc_set(unsigned slot, uint32_t percent);

/* From any task or interrupt. Hands the pad to LEDC, or back to its plain GPIO level. */
void catnap_ledc_connect(unsigned slot, const catnap_role_t *role, bool connect);
