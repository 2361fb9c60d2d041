/* The two pixels: the tower's feedback, at the brightness that the policy publishes. */
#pragma once

#include "link/frame.h"

void leds_open(void);
void leds_set_feedback(feedback_t next, int64_t now_us);

/* Brings the pixels up to date. Returns when they next change by themselves, or NEVER. */
int64_t leds_show(int64_t now_us);
