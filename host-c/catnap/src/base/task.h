/* Tasks that run to completion, and the watchdog that makes sure they do. */
#pragma once

#include "esp_err.h"
#include "sdkconfig.h"

/* Wi-Fi and esp_timer have the first core. */
#define CATNAP_CORE (CONFIG_FREERTOS_NUMBER_OF_CORES - 1)

esp_err_t catnap_watchdog_init(void);
