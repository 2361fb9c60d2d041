/* Clock sources. The SOC_MOD_CLK numbers come from chipDefines() in tools/chips. */
#pragma once

#include "sdkconfig.h"

typedef enum {
    LEDC_AUTO_CLK = 0,
    LEDC_USE_RC_FAST_CLK = SOC_MOD_CLK_RC_FAST,
    LEDC_USE_XTAL_CLK = SOC_MOD_CLK_XTAL,
} ledc_clk_cfg_t;

typedef enum {
    RMT_CLK_SRC_DEFAULT = 4, /* 80 MHz */
    RMT_CLK_SRC_RC_FAST = SOC_MOD_CLK_RC_FAST,
    RMT_CLK_SRC_XTAL = SOC_MOD_CLK_XTAL,
} rmt_clock_source_t;
