/*
 * The keyboard's calls of release 0.1. catnap.h includes this file, and they keep working. New code
 * opens the value that each comment names, with catnap_value_open().
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

uint32_t catnap_scan_interval_ms(void);       /* "scan_ms" */
uint32_t catnap_led_brightness_percent(void); /* "brightness" */
bool catnap_led1_enabled(void);               /* "led1" */
uint32_t catnap_stick_interval_ms(void);      /* "stick_ms" */
uint32_t catnap_stuck_limit_ms(void);         /* "stuck_ms" */
uint32_t catnap_poll_interval_ms(void);       /* "poll_ms" */

/* The same as catnap_board_is_gateway(). */
bool catnap_board_is_tower(void);

#ifdef __cplusplus
}
#endif
