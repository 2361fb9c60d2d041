/* The part of components/nvs_flash/include/nvs_flash.h that the firmware uses. */
#pragma once

#include "nvs.h"

esp_err_t nvs_flash_init(void);
esp_err_t nvs_flash_erase(void);
