/* The scroll wheel: two contacts in quadrature, both open at a detent. */
#pragma once

#include "scanner.h"

/* Returns whether the board has a wheel. */
bool wheel_open(const loop_t *loop);
void wheel_scan(scan_t *scan);

/* Names as wake pins the contacts that are open and still. */
void wheel_park(catnap_sleep_plan_t *plan);
