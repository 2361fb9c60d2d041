/* Clock sources. Their numbers differ by chip, and are those of ESP-IDF 5.5. */
#pragma once

#include "sdkconfig.h"

#if CONFIG_IDF_TARGET_ESP32S3
typedef enum {
    SOC_MOD_CLK_APB = 4,
    SOC_MOD_CLK_RC_FAST = 9,
    SOC_MOD_CLK_XTAL = 11,
} soc_module_clk_t;
#else
typedef enum {
    SOC_MOD_CLK_PLL_F80M = 4,
    SOC_MOD_CLK_RC_FAST = 8,
    SOC_MOD_CLK_XTAL = 9,
} soc_module_clk_t;
#endif

typedef enum {
    LEDC_AUTO_CLK = 0,
#if CONFIG_IDF_TARGET_ESP32S3
    LEDC_USE_APB_CLK = SOC_MOD_CLK_APB,
#else
    LEDC_USE_PLL_DIV_CLK = SOC_MOD_CLK_PLL_F80M,
#endif
    LEDC_USE_RC_FAST_CLK = SOC_MOD_CLK_RC_FAST,
    LEDC_USE_XTAL_CLK = SOC_MOD_CLK_XTAL,
} ledc_clk_cfg_t;

typedef enum {
    RMT_CLK_SRC_DEFAULT = 4, /* 80 MHz on both chips */
    RMT_CLK_SRC_RC_FAST = SOC_MOD_CLK_RC_FAST,
    RMT_CLK_SRC_XTAL = SOC_MOD_CLK_XTAL,
} rmt_clock_source_t;
