/* The kernel's types. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sdkconfig.h"

typedef int BaseType_t;
typedef unsigned UBaseType_t;
typedef uint32_t TickType_t;

#define pdFALSE 0
#define pdTRUE  1
#define pdFAIL  pdFALSE
#define pdPASS  pdTRUE

#define configMAX_PRIORITIES 25
#define configTICK_RATE_HZ   CONFIG_FREERTOS_HZ
#define portNUM_PROCESSORS   CONFIG_FREERTOS_NUMBER_OF_CORES
#define portMAX_DELAY        ((TickType_t)0xffffffffu)
#define portTICK_PERIOD_MS   ((TickType_t)1000 / configTICK_RATE_HZ)
#define pdMS_TO_TICKS(ms)    ((TickType_t)(ms)*configTICK_RATE_HZ / 1000u)

/* The model looks for a ready task after every interrupt. */
#define portYIELD_FROM_ISR(...) ((void)(__VA_ARGS__ + 0))

BaseType_t xPortInIsrContext(void);
