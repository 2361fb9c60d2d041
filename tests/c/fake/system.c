/* Boot, halt, the log and the ROM's helpers. */
#include "esp_log.h"
#include "esp_random.h"
#include "esp_rom_crc.h"
#include "esp_sleep.h"

#include "base/embedded.h"
#include "fake.h"

fake_t fake = {.reset_reason = ESP_RST_POWERON, .adc_mv = 1650};

static catnap_embedded_t embedded;

void fake_embed(const uint8_t *board, size_t board_size, const uint8_t *policy, size_t policy_size,
                const uint8_t *owner_key)
{
    embedded =
        (catnap_embedded_t){board, (uint32_t)board_size, policy, (uint32_t)policy_size, owner_key};
}

const catnap_embedded_t *catnap_embedded(void)
{
    return &embedded;
}

esp_reset_reason_t esp_reset_reason(void)
{
    return fake.reset_reason;
}

uint32_t esp_sleep_get_wakeup_causes(void)
{
    if (fake.reset_reason != ESP_RST_DEEPSLEEP) {
        return BIT(ESP_SLEEP_WAKEUP_UNDEFINED);
    }
    return BIT(fake.woken_by_timer ? ESP_SLEEP_WAKEUP_TIMER : ESP_SLEEP_WAKEUP_EXT1);
}

uint64_t esp_sleep_get_ext1_wakeup_status(void)
{
    return 0;
}

bool esp_sleep_is_valid_wakeup_gpio(gpio_num_t gpio_num)
{
    return gpio_num < SOC_RTCIO_PIN_COUNT;
}

esp_err_t esp_sleep_enable_timer_wakeup(uint64_t time_in_us)
{
    fake.sleep_us = (int64_t)time_in_us;
    return ESP_OK;
}

esp_err_t esp_deep_sleep_try_to_start(void)
{
    fake_halt();
}

void esp_restart(void)
{
    fake_halt();
}

void esp_log_write(esp_log_level_t level, const char *tag, const char *format, ...)
{
    if (fake.on_log != NULL) {
        char line[256];
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(line, sizeof(line), format, arguments);
        va_end(arguments);
        fake.on_log(tag, line);
    }
}

const char *esp_err_to_name(esp_err_t code)
{
    static char name[16];
    (void)snprintf(name, sizeof(name), "error 0x%x", code);
    return name;
}

void _esp_error_check_failed_without_abort(esp_err_t rc, const char *file, int line,
                                           const char *function, const char *expression)
{
    ESP_LOGE("check", "%s:%d: %s: %s", file, line, expression, esp_err_to_name(rc));
}

void _esp_error_check_failed(esp_err_t rc, const char *file, int line, const char *function,
                             const char *expression)
{
    _esp_error_check_failed_without_abort(rc, file, line, function, expression);
    __builtin_trap();
}

uint32_t esp_random(void)
{
    static uint32_t state = 1;
    state = state * 1664525u + 1013904223u;
    return state;
}

void esp_fill_random(void *buf, size_t len)
{
    for (size_t i = 0; i < len; i++) {
        ((uint8_t *)buf)[i] = (uint8_t)(esp_random() >> 24);
    }
}

uint32_t esp_rom_crc32_le(uint32_t crc, uint8_t const *buf, uint32_t len)
{
    crc = ~crc;
    for (uint32_t i = 0; i < len; i++) {
        crc ^= buf[i];
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ ((crc & 1u) != 0 ? 0xedb88320u : 0);
        }
    }
    return ~crc;
}
