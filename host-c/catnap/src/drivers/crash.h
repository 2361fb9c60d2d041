/*
 * A panic, a watchdog or esp_restart() resets only the CPU. Pads and PWM would run on through the
 * dump and the next boot, so this module turns every output off first.
 */
#pragma once

/* Call it once the board's outputs are set up. */
void catnap_crash_init(void);
