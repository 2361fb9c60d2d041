/* What every chip has. The rest comes from chipDefines() in tools/chips. */
#pragma once

#include "esp_bit_defs.h"
#include "sdkconfig.h"

#define SOC_GPIO_VALID_OUTPUT_GPIO_MASK SOC_GPIO_VALID_GPIO_MASK
#define SOC_LEDC_TIMER_NUM              4
#define SOC_RMT_MEM_WORDS_PER_CHANNEL   48
#define SOC_PM_SUPPORT_EXT1_WAKEUP      1
#define SOC_PM_SUPPORT_RTC_PERIPH_PD    1
