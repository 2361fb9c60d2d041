/* What the firmware uses of components/esp_netif/include/esp_netif.h. */
#pragma once

#include "esp_err.h"

esp_err_t esp_netif_init(void);
