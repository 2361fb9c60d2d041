/*
 * Keeps the log from delaying a wake. ESP-IDF believes in a USB host for its first four ticks. If
 * there is none, a line written in that time waits for it until 50 ms after the reset, and by then
 * the key that woke the chip may be up again.
 */
#pragma once

/* Call it before the first line. After a wake it waits until ESP-IDF knows whether there is a host,
 * which is at most 5 ms at 1000 ticks a second. */
void catnap_console_wait(void);
