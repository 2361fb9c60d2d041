/* One chain of WS2812 pixels, over RMT, behind an optional supply switch. */
#pragma once

#include "catnap.h"

void catnap_pixels_init(void);

/* Sets every colour to black. */
void catnap_pixels_off(void);

/* Darkens the chain now, for deep sleep. The colours come back at the end of the step. */
void catnap_pixels_blank(void);

/* Sends the colours if they have changed. */
void catnap_pixels_apply(void);
