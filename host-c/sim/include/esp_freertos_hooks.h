/* Work for the idle task. */
#pragma once

#include "esp_err.h"
#include "freertos/FreeRTOS.h"

typedef bool (*esp_freertos_idle_cb_t)(void);

esp_err_t esp_register_freertos_idle_hook_for_cpu(esp_freertos_idle_cb_t new_idle_cb,
                                                  UBaseType_t cpuid);
