/* Pads and their level interrupts. */
#include "driver/rtc_io.h"

#include "fake.h"

typedef struct {
    gpio_isr_t handler;
    void *argument;
    gpio_int_type_t trigger;
    uint64_t keys; /* the drive lines that a key joins this pad to */
    bool output;
    bool level;
    bool pulled_up;
    bool forced;
    bool forced_level;
} pad_t;

static pad_t pads[GPIO_PIN_COUNT];
static uint64_t interrupts;

void fake_pin(unsigned gpio, int level)
{
    pads[gpio].forced = level >= 0;
    pads[gpio].forced_level = level > 0;
}

void fake_key(unsigned drive, unsigned sense, bool down)
{
    pads[sense].keys = down ? pads[sense].keys | BIT64(drive) : pads[sense].keys & ~BIT64(drive);
}

int gpio_get_level(gpio_num_t gpio_num)
{
    const pad_t *pad = &pads[gpio_num];
    for (unsigned drive = 0; (pad->keys >> drive) != 0; drive++) {
        if ((pad->keys & BIT64(drive)) != 0 && pads[drive].output && !pads[drive].level) {
            return 0;
        }
    }
    if (pad->forced) {
        return pad->forced_level;
    }
    return pad->output ? pad->level : pad->pulled_up;
}

bool fake_gpio_interrupt(void)
{
    for (uint64_t left = interrupts; left != 0; left &= left - 1) {
        const gpio_num_t gpio = (gpio_num_t)__builtin_ctzll(left);
        const pad_t *pad = &pads[gpio];
        if (pad->handler != NULL &&
            pad->trigger == (gpio_get_level(gpio) ? GPIO_INTR_HIGH_LEVEL : GPIO_INTR_LOW_LEVEL)) {
            fake_in_interrupt = true;
            pad->handler(pad->argument);
            fake_in_interrupt = false;
            return true;
        }
    }
    return false;
}

esp_err_t gpio_config(const gpio_config_t *config)
{
    for (unsigned gpio = 0; gpio < GPIO_PIN_COUNT; gpio++) {
        if ((config->pin_bit_mask & BIT64(gpio)) != 0) {
            pads[gpio].output = (config->mode & GPIO_MODE_OUTPUT) != 0;
            pads[gpio].pulled_up = config->pull_up_en == GPIO_PULLUP_ENABLE;
            pads[gpio].trigger = config->intr_type;
        }
    }
    interrupts &= ~config->pin_bit_mask;
    interrupts |= config->intr_type == GPIO_INTR_DISABLE ? 0 : config->pin_bit_mask;
    return ESP_OK;
}

esp_err_t gpio_set_level(gpio_num_t gpio_num, uint32_t level)
{
    pads[gpio_num].level = level != 0;
    return ESP_OK;
}

esp_err_t gpio_isr_handler_add(gpio_num_t gpio_num, gpio_isr_t isr_handler, void *args)
{
    pads[gpio_num].handler = isr_handler;
    pads[gpio_num].argument = args;
    return gpio_intr_enable(gpio_num);
}

esp_err_t gpio_set_intr_type(gpio_num_t gpio_num, gpio_int_type_t intr_type)
{
    pads[gpio_num].trigger = intr_type;
    return ESP_OK;
}

esp_err_t gpio_wakeup_enable(gpio_num_t gpio_num, gpio_int_type_t intr_type)
{
    return gpio_set_intr_type(gpio_num, intr_type);
}

esp_err_t gpio_intr_enable(gpio_num_t gpio_num)
{
    interrupts |= BIT64(gpio_num);
    return ESP_OK;
}

esp_err_t gpio_intr_disable(gpio_num_t gpio_num)
{
    interrupts &= ~BIT64(gpio_num);
    return ESP_OK;
}

bool rtc_gpio_is_valid_gpio(gpio_num_t gpio_num)
{
    return gpio_num < SOC_RTCIO_PIN_COUNT;
}
