/*
 * An edge during light sleep raises no interrupt, and only a level can wake the chip. So each pin
 * waits for the level that it does not have. The interrupt masks it, and the task flips the level.
 */
#include "inputs.h"

#include <stdatomic.h>

#include "driver/gpio.h"
#include "esp_rom_sys.h"
#include "esp_sleep.h"

#include "base/board.h"
#include "base/errors.h"
#include "base/events.h"
#include "drivers/gpio.h"
#include "drivers/usb.h"

/* The time that a 45 kOhm pull takes to charge a lead's capacitance. */
#define PULL_RISE_US 50

static const catnap_role_t *watched[CATNAP_MAX_WATCHED];
static _Atomic bool reported[CATNAP_MAX_WATCHED];
static unsigned count;

static void on_level(void *argument)
{
    const uintptr_t index = (uintptr_t)argument;
    /* It fails only for a pin that does not exist. */
    (void)gpio_intr_disable(watched[index]->gpio);
    catnap_events_post(catnap_event(CATNAP_EVENT_INPUT, (uint32_t)index, !reported[index]));
}

static esp_err_t await_change(unsigned index)
{
    const catnap_role_t *role = watched[index];
    const bool is_high = reported[index] != ((role->flags & CATNAP_ROLE_ACTIVE_LOW) != 0);
    CATNAP_TRY(
        gpio_wakeup_enable(role->gpio, is_high ? GPIO_INTR_LOW_LEVEL : GPIO_INTR_HIGH_LEVEL));
    return gpio_intr_enable(role->gpio);
}

static esp_err_t configure_pads(void)
{
    for (unsigned i = 0; i < count; i++) {
        /* The USB sense pin has a divider of its own, which a pull would upset. */
        const bool pulled = watched[i]->kind == CATNAP_ROLE_INPUT;
        const bool active_low = (watched[i]->flags & CATNAP_ROLE_ACTIVE_LOW) != 0;
        const gpio_config_t config = {
            .pin_bit_mask = 1ULL << watched[i]->gpio,
            .mode = GPIO_MODE_INPUT,
            .pull_up_en = pulled && active_low ? GPIO_PULLUP_ENABLE : GPIO_PULLUP_DISABLE,
            .pull_down_en = pulled && !active_low ? GPIO_PULLDOWN_ENABLE : GPIO_PULLDOWN_DISABLE,
        };
        CATNAP_TRY(gpio_config(&config));
        /* Deep sleep holds a wake pin. ESP-IDF lets go after a wake, but not after a reset. */
        CATNAP_TRY(gpio_hold_dis(watched[i]->gpio));
    }
    esp_rom_delay_us(PULL_RISE_US);
    return esp_sleep_enable_gpio_wakeup();
}

esp_err_t catnap_inputs_init(void)
{
    count = catnap_board_collect(CATNAP_ROLE_INPUT, watched, CATNAP_MAX_OF_KIND);
    count += catnap_board_collect(CATNAP_ROLE_USB_SENSE, &watched[count], 1);

    /* The application may have installed it already. */
    const esp_err_t installed = gpio_install_isr_service(0);
    CATNAP_TRY(installed == ESP_ERR_INVALID_STATE ? ESP_OK : installed);
    CATNAP_TRY(configure_pads());
    for (unsigned i = 0; i < count; i++) {
        reported[i] = catnap_gpio_active(watched[i]);
        CATNAP_TRY(gpio_isr_handler_add(watched[i]->gpio, on_level, (void *)(uintptr_t)i));
        CATNAP_TRY(await_change(i));
    }
    return ESP_OK;
}

esp_err_t catnap_inputs_restore(void)
{
    CATNAP_TRY(configure_pads());
    for (unsigned i = 0; i < count; i++) {
        CATNAP_TRY(await_change(i));
    }
    return ESP_OK;
}

/* It trusts the interrupt and not the pad, because a short press may be over by now. If so, the pin
 * is at the level that it next waits for, and the release follows at once. */
const catnap_role_t *catnap_inputs_accept(uint32_t event)
{
    const unsigned index = catnap_event_index(event);
    const bool active = catnap_event_value(event) != 0;
    const bool has_changed = active != reported[index];
    reported[index] = active;
    CATNAP_REPORT(await_change(index));
    if (!has_changed) {
        return NULL;
    }
    if (watched[index]->kind == CATNAP_ROLE_USB_SENSE) {
        catnap_usb_power_changed(active);
        return NULL;
    }
    if (active) {
        catnap_look_for_host();
    }
    return watched[index];
}

uint32_t catnap_inputs_read(unsigned index)
{
    return index < count
               ? catnap_event(CATNAP_EVENT_INPUT, index, catnap_gpio_active(watched[index]))
               : CATNAP_NO_EVENT;
}
