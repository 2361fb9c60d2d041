/* The finger and thumb keys: presses on the first edge, debounced releases, and stuck keys. */
#pragma once

#include "scanner.h"

/* Returns whether the board has keys. */
bool keys_open(const loop_t *loop);
void keys_configure(void);
void keys_scan(scan_t *scan);
void keys_park(catnap_sleep_plan_t *plan);

/* The board has keys, and none of their columns can wake the chip. */
bool keys_cannot_end_deep_sleep(void);
