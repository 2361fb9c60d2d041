/* Plain pads, in terms of active and safe instead of high and low. */
#pragma once

#include "catnap.h"

/* Drives every output of the board to its safe level, and only then lets go of its hold. */
esp_err_t catnap_gpio_init(void);

/* From any task or interrupt. */
void catnap_gpio_set(const catnap_role_t *role, bool active);
bool catnap_gpio_active(const catnap_role_t *role);

/* Switches all roles of a kind. */
void catnap_gpio_set_all(catnap_role_kind_t kind, bool active);

/* Latches the board's outputs and the pins in `others` for deep sleep, or releases them. */
esp_err_t catnap_gpio_hold(uint64_t others, bool hold);

typedef enum {
    CATNAP_SUPPLY_PIXELS,
    CATNAP_SUPPLY_POLICY_ADC,
    CATNAP_SUPPLY_APPLICATION_ADC,
    CATNAP_SUPPLY_USERS,
} catnap_supply_user_t;

/* From any task, one for each user. Names the role that `user` needs fed, or NULL. A supply is on
 * while any user needs it. */
void catnap_supply_use(catnap_supply_user_t user, const catnap_role_t *role);

/* From any task. An application with its own Wi-Fi needs the board's RF switch on except in deep
 * sleep. Otherwise this does nothing: the switch follows the radio. */
void catnap_gpio_share_antenna(bool awake);
