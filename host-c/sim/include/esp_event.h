/* What the firmware uses of components/esp_event/include/esp_event.h. */
#pragma once

#include "esp_err.h"

esp_err_t esp_event_loop_create_default(void);
