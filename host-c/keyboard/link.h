/* The keyboard's side of the link: input reaches the tower in order and once, or counts as lost. */
#pragma once

#include "esp_err.h"
#include "link/input.h"

/* Before catnap_start(). */
esp_err_t link_start(void);

/* From the scanning task. Returns false when there is no room for the input. */
bool link_report(input_t input, int64_t now_us);
