/* Log and return early. */
#pragma once

#include "esp_err.h"
#include "esp_log.h"

#define ESP_RETURN_ON_ERROR(x, tag, format, ...)                                                   \
    do {                                                                                           \
        const esp_err_t returned_ = (x);                                                           \
        if (returned_ != ESP_OK) {                                                                 \
            ESP_LOGE(tag, "%s(%d): " format, __func__, __LINE__, ##__VA_ARGS__);                   \
            return returned_;                                                                      \
        }                                                                                          \
    } while (0)

#define ESP_RETURN_ON_FALSE(condition, code, tag, format, ...)                                     \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            ESP_LOGE(tag, "%s(%d): " format, __func__, __LINE__, ##__VA_ARGS__);                   \
            return code;                                                                           \
        }                                                                                          \
    } while (0)
