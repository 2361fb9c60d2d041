/* Signals of the GPIO matrix. */
#pragma once

#include "sdkconfig.h"

#if CONFIG_IDF_TARGET_ESP32S3
#define LEDC_LS_SIG_OUT0_IDX 73
#define RMT_SIG_OUT0_IDX     81
#define SIG_GPIO_OUT_IDX     256
#else
#define LEDC_LS_SIG_OUT0_IDX 0
#define RMT_SIG_OUT0_IDX     71
#define SIG_GPIO_OUT_IDX     128
#endif
