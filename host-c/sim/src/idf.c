/* The ESP-IDF calls that are easier or quicker in C than in the model. */
#include "driver/gpio.h"
#include "esp_adc/adc_cali.h"
#include "esp_err.h"
#include "esp_log.h"
#include "esp_rom_crc.h"
#include "esp_system.h"

#include "model.h"

#define LINE_BYTES       256
#define MAX_RAW          4095
#define CRC32_POLYNOMIAL 0xedb88320u

IMPORT(gpio_get_level) int model_get_level(gpio_num_t pin);

int gpio_get_level(gpio_num_t gpio_num)
{
    const bool known =
        sim_shared.direct && (unsigned)gpio_num < SIM_MAX_PINS && sim_shared.levels[gpio_num] != 0;
    return known ? sim_shared.levels[gpio_num] - 1 : model_get_level(gpio_num);
}

/* The model makes a calibration's handle its range in millivolts. */
esp_err_t adc_cali_raw_to_voltage(adc_cali_handle_t handle, int raw, int *voltage)
{
    SIM_CALLED();
    if (handle == NULL) {
        return sim_reject(ESP_ERR_INVALID_ARG, __func__, "it has not been set up");
    }
    *voltage = (raw * (int)(uintptr_t)handle + MAX_RAW / 2) / MAX_RAW;
    return ESP_OK;
}

void esp_log_write(esp_log_level_t level, const char *tag, const char *format, ...)
{
    char text[LINE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    sim_log(level, tag, text);
}

const char *esp_err_to_name(esp_err_t code)
{
    static const char *const names[] = {
        "ESP_ERR_NO_MEM",       "ESP_ERR_INVALID_ARG", "ESP_ERR_INVALID_STATE",
        "ESP_ERR_INVALID_SIZE", "ESP_ERR_NOT_FOUND",   "ESP_ERR_NOT_SUPPORTED",
        "ESP_ERR_TIMEOUT",
    };
    static char other[16];
    if (code >= ESP_ERR_NO_MEM && code <= ESP_ERR_TIMEOUT) {
        return names[code - ESP_ERR_NO_MEM];
    }
    (void)snprintf(other, sizeof(other), "0x%x", (unsigned)code);
    return code == ESP_OK ? "ESP_OK" : code == ESP_FAIL ? "ESP_FAIL" : other;
}

void _esp_error_check_failed_without_abort(esp_err_t rc, const char *file, int line,
                                           const char *function, const char *expression)
{
    ESP_LOGE(function, "%s:%d: %s gave %s", file, line, expression, esp_err_to_name(rc));
}

void _esp_error_check_failed(esp_err_t rc, const char *file, int line, const char *function,
                             const char *expression)
{
    _esp_error_check_failed_without_abort(rc, file, line, function, expression);
    esp_system_abort("ESP_ERROR_CHECK failed");
}

uint32_t esp_rom_crc32_le(uint32_t crc, uint8_t const *buf, uint32_t len)
{
    crc = ~crc;
    for (uint32_t i = 0; i < len; i++) {
        crc ^= buf[i];
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = (crc >> 1) ^ ((crc & 1u) != 0 ? CRC32_POLYNOMIAL : 0);
        }
    }
    return ~crc;
}

/* The model resets the chip itself, once these have returned. */
void esp_panic_handler_disable_timg_wdts(void)
{
}

void esp_restart_noos(void)
{
}
