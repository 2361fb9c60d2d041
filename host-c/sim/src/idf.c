/* The ESP-IDF calls that are easier in C than in the model: formatting, arithmetic, 64-bit times.
 */
#include "esp_err.h"
#include "esp_log.h"
#include "esp_rom_crc.h"
#include "esp_system.h"
#include "esp_timer.h"

#include "model.h"

#define LINE_BYTES       256
#define CRC32_POLYNOMIAL 0xedb88320u

IMPORT(esp_timer_get_time) double model_time(void);
IMPORT(esp_timer_start_once) esp_err_t model_start_once(esp_timer_handle_t timer, double us);
IMPORT(esp_timer_start_periodic)
esp_err_t model_start_periodic(esp_timer_handle_t timer, double us);

int64_t esp_timer_get_time(void)
{
    return (int64_t)model_time();
}

esp_err_t esp_timer_start_once(esp_timer_handle_t timer, uint64_t timeout_us)
{
    return model_start_once(timer, (double)timeout_us);
}

esp_err_t esp_timer_start_periodic(esp_timer_handle_t timer, uint64_t period)
{
    return model_start_periodic(timer, (double)period);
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
