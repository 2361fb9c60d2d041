/* A flash write stalls the chip while PWM runs on, so it waits for a gap between motor pulses. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Ask before each write or erase, with how long it usually takes. True: motors are off, so do it in
 * this step. False: return, and you will be stepped again. After a long operation, wake yourself
 * and return, so that the policy's timers get their turn. */
bool catnap_flash_window(uint32_t usual_ms);

/* Called at the end of a step. */
void catnap_flash_window_apply(void);
