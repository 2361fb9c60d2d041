/* The analog stick. It cannot interrupt, so it is sampled. */
#pragma once

#include "scanner.h"

/* Returns whether the board has a stick. */
bool stick_open(void);
void stick_scan(scan_t *scan);

/* Makes the next scan sample it, however recent the last sample is. */
void stick_sample_now(void);
