/* Error codes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef int esp_err_t;

#define ESP_OK                   0
#define ESP_FAIL                 (-1)
#define ESP_ERR_NO_MEM           0x101
#define ESP_ERR_INVALID_ARG      0x102
#define ESP_ERR_INVALID_STATE    0x103
#define ESP_ERR_INVALID_SIZE     0x104
#define ESP_ERR_NOT_FOUND        0x105
#define ESP_ERR_NOT_SUPPORTED    0x106
#define ESP_ERR_TIMEOUT          0x107
#define ESP_ERR_INVALID_RESPONSE 0x108
#define ESP_ERR_INVALID_CRC      0x109
#define ESP_ERR_INVALID_VERSION  0x10A
#define ESP_ERR_INVALID_MAC      0x10B
#define ESP_ERR_NOT_FINISHED     0x10C
#define ESP_ERR_NOT_ALLOWED      0x10D
#define ESP_ERR_WIFI_BASE        0x3000
#define ESP_ERR_FLASH_BASE       0x6000

const char *esp_err_to_name(esp_err_t code);

__attribute__((noreturn)) void _esp_error_check_failed(esp_err_t rc, const char *file, int line,
                                                       const char *function,
                                                       const char *expression);
void _esp_error_check_failed_without_abort(esp_err_t rc, const char *file, int line,
                                           const char *function, const char *expression);

#define ESP_ERROR_CHECK(x)                                                                         \
    do {                                                                                           \
        const esp_err_t checked_ = (x);                                                            \
        if (checked_ != ESP_OK) {                                                                  \
            _esp_error_check_failed(checked_, __FILE__, __LINE__, __func__, #x);                   \
        }                                                                                          \
    } while (0)

#define ESP_ERROR_CHECK_WITHOUT_ABORT(x)                                                           \
    ({                                                                                             \
        const esp_err_t checked_ = (x);                                                            \
        if (checked_ != ESP_OK) {                                                                  \
            _esp_error_check_failed_without_abort(checked_, __FILE__, __LINE__, __func__, #x);     \
        }                                                                                          \
        checked_;                                                                                  \
    })
