#include "wake.h"

#include <stdatomic.h>

#include "driver/gpio.h"
#include "driver/rtc_io.h"
#include "esp_sleep.h"
#include "soc/soc_caps.h"

#include "base/boot.h"
#include "base/errors.h"

/* A wake timer that runs out before the chip is asleep never fires, and the way there includes
 * emptying the UARTs: 133 ms at 9600 baud. */
#define SHORTEST_SLEEP_US 150000u

static _Atomic uint32_t too_late_to_cancel;

static bool has(uint64_t pins, int pin)
{
    return ((pins >> pin) & 1u) != 0;
}

void catnap_wake_add(catnap_wake_t *wake, const catnap_role_t *input)
{
    uint64_t *pins = (input->flags & CATNAP_ROLE_ACTIVE_LOW) != 0 ? &wake->low : &wake->high;
    *pins |= 1ULL << input->gpio;
    wake->forbidden_role = wake->forbidden_role || (input->flags & CATNAP_ROLE_WAKES) == 0;
}

bool catnap_wake_is_valid(const catnap_wake_t *wake)
{
    const uint64_t pins = wake->low | wake->high;
    if (wake->forbidden_role || (wake->low & wake->high) != 0 ||
        (pins >> SOC_GPIO_PIN_COUNT) != 0) {
        return false;
    }
#if !SOC_PM_SUPPORT_EXT1_WAKEUP_MODE_PER_PIN
    if (wake->low != 0 && wake->high != 0) {
        return false;
    }
#endif
    for (int pin = 0; pin < SOC_GPIO_PIN_COUNT; pin++) {
        if (has(pins, pin) && !esp_sleep_is_valid_wakeup_gpio(pin)) {
            return false;
        }
    }
    /* ESP-IDF accepts an empty mask, and then sleeps until someone presses reset. */
    return pins != 0 || wake->after_ms != 0;
}

bool catnap_wake_is_active(const catnap_wake_t *wake)
{
    for (int pin = 0; pin < SOC_GPIO_PIN_COUNT; pin++) {
        if (has(wake->low | wake->high, pin) &&
            (gpio_get_level(pin) != 0) == has(wake->high, pin)) {
            return true;
        }
    }
    return false;
}

/* Light sleep leaves its sources armed, and clearing them all still keeps the ext1 mask. */
static esp_err_t clear_sources(void)
{
    CATNAP_TRY(esp_sleep_disable_wakeup_source(ESP_SLEEP_WAKEUP_ALL));
    return esp_sleep_disable_ext1_wakeup_io(0);
}

/* In deep sleep a pin is on the RTC mux, which has pulls of its own. */
static esp_err_t pull(int pin, bool up)
{
    /* gpio_wakeup_enable() is called because it starts the RTC pads' clock, which gpio_config() may
     * have stopped. It also turns an edge interrupt into a level one, which would fire without end.
     */
    CATNAP_TRY(gpio_intr_disable(pin));
    CATNAP_TRY(gpio_wakeup_enable(pin, up ? GPIO_INTR_LOW_LEVEL : GPIO_INTR_HIGH_LEVEL));
    CATNAP_TRY(up ? rtc_gpio_pulldown_dis(pin) : rtc_gpio_pullup_dis(pin));
    return up ? rtc_gpio_pullup_en(pin) : rtc_gpio_pulldown_en(pin);
}

esp_err_t catnap_wake_arm(const catnap_wake_t *wake)
{
    CATNAP_TRY(clear_sources());
    /* Light sleep's GPIO wake leaves this domain forced on. */
    CATNAP_TRY(esp_sleep_pd_config(ESP_PD_DOMAIN_RTC_PERIPH, ESP_PD_OPTION_AUTO));
    for (int pin = 0; pin < SOC_GPIO_PIN_COUNT; pin++) {
        if (has(wake->low | wake->high, pin)) {
            CATNAP_TRY(pull(pin, has(wake->low, pin)));
        }
    }
    if (wake->low != 0) {
        CATNAP_TRY(esp_sleep_enable_ext1_wakeup_io(wake->low, ESP_EXT1_WAKEUP_ANY_LOW));
    }
    if (wake->high != 0) {
        CATNAP_TRY(esp_sleep_enable_ext1_wakeup_io(wake->high, ESP_EXT1_WAKEUP_ANY_HIGH));
    }
    if (wake->after_ms != 0) {
        CATNAP_TRY(esp_sleep_enable_timer_wakeup((uint64_t)wake->after_ms * 1000u));
    }
    return ESP_OK;
}

esp_err_t catnap_wake_disarm(const catnap_wake_t *wake)
{
    for (int pin = 0; pin < SOC_GPIO_PIN_COUNT; pin++) {
        if (has(wake->low | wake->high, pin)) {
            CATNAP_TRY(rtc_gpio_hold_dis(pin));
            CATNAP_TRY(gpio_wakeup_disable(pin));
        }
    }
    return clear_sources();
}

void catnap_wake_set_too_late(bool too_late)
{
    if (too_late) {
        catnap_boot_expect_activity(false);
    }
    atomic_store(&too_late_to_cancel, too_late);
}

/* The caller stores its event and then reads the flag. The sleep path stores the flag and then
 * looks for events. So at least one of them sees the other. */
void catnap_wake_at_once(void)
{
    if (atomic_load(&too_late_to_cancel) != 0) {
        catnap_boot_expect_activity(true);
        /* It fails only for a time that is too long. */
        (void)esp_sleep_enable_timer_wakeup(SHORTEST_SLEEP_US);
    }
}
