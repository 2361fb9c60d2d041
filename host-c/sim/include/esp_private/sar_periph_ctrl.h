/* The power of the analog converters. */
#pragma once

void sar_periph_ctrl_power_enable(void);
