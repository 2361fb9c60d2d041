/* The task that runs the four scanners, on their interrupts and at the published interval. */
#pragma once

#include <stdbool.h>

#include "esp_err.h"

/* After catnap_init(). Returns whether the board has anything to scan. */
bool scanners_open(void);

/* After link_start(), and before catnap_start(). */
esp_err_t scanners_start(void);
