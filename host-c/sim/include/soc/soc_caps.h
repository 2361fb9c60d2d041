/* What each chip has. */
#pragma once

#include "esp_bit_defs.h"
#include "sdkconfig.h"

#if CONFIG_IDF_TARGET_ESP32S3
#define SOC_CPU_CORES_NUM        2
#define SOC_GPIO_PIN_COUNT       49
#define SOC_GPIO_VALID_GPIO_MASK 0x1FFFFFC3FFFFFULL
#define SOC_RTCIO_PIN_COUNT      22
#define SOC_LEDC_CHANNEL_NUM     8
#define SOC_LEDC_TIMER_BIT_WIDTH 14
#define SOC_ADC_PERIPH_NUM       2
#define SOC_ADC_MAX_CHANNEL_NUM  10
#else
#define SOC_CPU_CORES_NUM                       1
#define SOC_GPIO_PIN_COUNT                      31
#define SOC_GPIO_VALID_GPIO_MASK                0x7FFFFFFFU
#define SOC_GPIO_SUPPORT_HOLD_SINGLE_IO_IN_DSLP 1
#define SOC_RTCIO_PIN_COUNT                     8
#define SOC_LEDC_CHANNEL_NUM                    6
#define SOC_LEDC_TIMER_BIT_WIDTH                20
#define SOC_ADC_PERIPH_NUM                      1
#define SOC_ADC_MAX_CHANNEL_NUM                 7
#define SOC_PM_SUPPORT_EXT1_WAKEUP_MODE_PER_PIN 1
#endif

#define SOC_GPIO_VALID_OUTPUT_GPIO_MASK SOC_GPIO_VALID_GPIO_MASK
#define SOC_LEDC_TIMER_NUM              4
#define SOC_RMT_MEM_WORDS_PER_CHANNEL   48
#define SOC_PM_SUPPORT_EXT1_WAKEUP      1
#define SOC_PM_SUPPORT_RTC_PERIPH_PD    1
