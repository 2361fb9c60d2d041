/* Logging. Each macro makes one call, with the bare message; debug levels compile away. */
#pragma once

#include <inttypes.h>
#include <stdarg.h>

#include "sdkconfig.h"

typedef enum {
    ESP_LOG_NONE,
    ESP_LOG_ERROR,
    ESP_LOG_WARN,
    ESP_LOG_INFO,
    ESP_LOG_DEBUG,
    ESP_LOG_VERBOSE,
} esp_log_level_t;

void esp_log_level_set(const char *tag, esp_log_level_t level);

__attribute__((format(printf, 3, 4))) void esp_log_write(esp_log_level_t level, const char *tag,
                                                         const char *format, ...);

#define ESP_LOG_LEVEL_LOCAL(level, tag, ...)                                                       \
    do {                                                                                           \
        if ((level) <= ESP_LOG_INFO) {                                                             \
            esp_log_write(level, tag, __VA_ARGS__);                                                \
        }                                                                                          \
    } while (0)

#define ESP_LOGE(tag, ...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_ERROR, tag, __VA_ARGS__)
#define ESP_LOGW(tag, ...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_WARN, tag, __VA_ARGS__)
#define ESP_LOGI(tag, ...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_INFO, tag, __VA_ARGS__)
#define ESP_LOGD(tag, ...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_DEBUG, tag, __VA_ARGS__)
#define ESP_LOGV(tag, ...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_VERBOSE, tag, __VA_ARGS__)
