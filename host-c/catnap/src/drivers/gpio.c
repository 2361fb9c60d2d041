#include "gpio.h"

#include <stdatomic.h>

#include "driver/gpio.h"
#include "sdkconfig.h"
#include "soc/soc_caps.h"

#include "base/board.h"
#include "base/chip.h"
#include "base/errors.h"
#include "base/options.h"

static const catnap_role_t *_Atomic supply_in_use[CATNAP_SUPPLY_USERS];

static bool is_active_low(const catnap_role_t *role)
{
    return (role->flags & CATNAP_ROLE_ACTIVE_LOW) != 0;
}

static uint64_t output_pins(void)
{
    uint64_t pins = 0;
    for (unsigned i = 0; i < catnap_board_role_count(); i++) {
        const catnap_role_t *role = catnap_board_role(i);
        if (role->kind == CATNAP_ROLE_OUTPUT || role->kind == CATNAP_ROLE_PIXEL ||
            role->kind == CATNAP_ROLE_SUPPLY || role->kind == CATNAP_ROLE_RADIO_SWITCH) {
            pins |= 1ULL << role->gpio;
        }
    }
    return pins;
}

/* Many modules have a PSRAM, which leaks if its select floats in light sleep. ESP-IDF keeps the
 * pin's pull-up only in a firmware that uses the PSRAM. */
static esp_err_t keep_psram_deselected(void)
{
#if CATNAP_CHIP_PSRAM_SELECT >= 0 && !CONFIG_SPIRAM
    return gpio_sleep_sel_dis(CATNAP_CHIP_PSRAM_SELECT);
#else
    return ESP_OK;
#endif
}

esp_err_t catnap_gpio_init(void)
{
    CATNAP_TRY(keep_psram_deselected());
    const gpio_config_t config = {.pin_bit_mask = output_pins(), .mode = GPIO_MODE_OUTPUT};
    if (config.pin_bit_mask == 0) {
        return ESP_OK;
    }
    for (unsigned i = 0; i < catnap_board_role_count(); i++) {
        const catnap_role_t *role = catnap_board_role(i);
        if (((config.pin_bit_mask >> role->gpio) & 1u) != 0) {
            CATNAP_TRY(gpio_set_level(role->gpio, is_active_low(role)));
            /* By default ESP-IDF floats every pad in light sleep. */
            CATNAP_TRY(gpio_sleep_sel_dis(role->gpio));
        }
    }
    CATNAP_TRY(gpio_config(&config));
    return catnap_gpio_hold(0, false);
}

void catnap_gpio_set(const catnap_role_t *role, bool active)
{
    /* Its one failure is a pin that is no output, and catnap_gpio_init() has ruled that out. */
    (void)gpio_set_level(role->gpio, active != is_active_low(role));
}

bool catnap_gpio_active(const catnap_role_t *role)
{
    return (gpio_get_level(role->gpio) != 0) != is_active_low(role);
}

void catnap_gpio_set_all(catnap_role_kind_t kind, bool active)
{
    for (unsigned i = 0; i < catnap_board_role_count(); i++) {
        if (catnap_board_role(i)->kind == kind) {
            catnap_gpio_set(catnap_board_role(i), active);
        }
    }
}

void catnap_gpio_share_antenna(bool awake)
{
    if (!CATNAP_OWNS_WIFI) {
        catnap_gpio_set_all(CATNAP_ROLE_RADIO_SWITCH, awake);
    }
}

esp_err_t catnap_gpio_hold(uint64_t others, bool hold)
{
    const uint64_t pins = output_pins() | others;
    for (int pin = 0; pin < SOC_GPIO_PIN_COUNT; pin++) {
        if (((pins >> pin) & 1u) != 0) {
            CATNAP_TRY(hold ? gpio_hold_en(pin) : gpio_hold_dis(pin));
        }
    }
#if CATNAP_CHIP_NEEDS_DEEP_SLEEP_HOLD
    /* On this chip a digital pad's hold lasts through deep sleep only with this as well. */
    if (hold) {
        gpio_deep_sleep_hold_en();
    } else {
        gpio_deep_sleep_hold_dis();
    }
#endif
    return ESP_OK;
}

static bool is_needed(const catnap_role_t *supply)
{
    bool needed = false;
    for (unsigned user = 0; user < CATNAP_SUPPLY_USERS; user++) {
        needed = needed || atomic_load(&supply_in_use[user]) == supply;
    }
    return needed;
}

void catnap_supply_use(catnap_supply_user_t user, const catnap_role_t *role)
{
    const catnap_role_t *supply = role == NULL ? NULL : catnap_board_supply(role);
    const catnap_role_t *before = atomic_exchange(&supply_in_use[user], supply);
    if (supply != NULL) {
        catnap_gpio_set(supply, true);
    }
    if (before != NULL && !is_needed(before)) {
        catnap_gpio_set(before, false);
        /* Another task may have asked for it in between. */
        if (is_needed(before)) {
            catnap_gpio_set(before, true);
        }
    }
}

/*
 * A pin's interrupt stays armed through a reset of the CPU alone, and its handler does not. A level
 * would then fire without end from inside gpio_install_isr_service(), at every boot. This runs
 * before app_main, since the application may set up interrupts before it calls catnap.
 */
__attribute__((constructor(101))) static void disarm_interrupts(void)
{
    for (int pin = 0; pin < SOC_GPIO_PIN_COUNT; pin++) {
        if (GPIO_IS_VALID_GPIO(pin)) {
            (void)gpio_intr_disable(pin); /* it fails only for a pin that does not exist */
        }
    }
}
