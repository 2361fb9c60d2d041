/* The dongle's side of the link: it answers reports, and tells every keyboard of new feedback. */
#pragma once

#include "esp_err.h"

/* Before catnap_start(). */
esp_err_t tower_start(void);
