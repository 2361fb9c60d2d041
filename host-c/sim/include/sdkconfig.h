/* The configuration that the simulator builds. A chip's own macros come from chipDefines(). */
#pragma once

#ifndef CONFIG_IDF_FIRMWARE_CHIP_ID
#error "Pass the flags that chipDefines() in tools/chips gives"
#endif

#define CONFIG_FREERTOS_NUMBER_OF_CORES SOC_CPU_CORES_NUM

#ifndef CONFIG_CATNAP_TASK_STACK
#if CONFIG_IDF_TARGET_ARCH_XTENSA
#define CONFIG_CATNAP_TASK_STACK 28672
#else
#define CONFIG_CATNAP_TASK_STACK 16384
#endif
#endif

#define CONFIG_CATNAP_RADIO         1
#define CONFIG_CATNAP_UPDATES       1
#define CONFIG_CATNAP_TASK_PRIORITY 5
#define CONFIG_CATNAP_PUSH_BYTES    32768
#ifndef CONFIG_CATNAP_HEAP_BUDGET
#define CONFIG_CATNAP_HEAP_BUDGET 32768
#endif

#define CONFIG_XTAL_FREQ                       40
#define CONFIG_ESP_DEFAULT_CPU_FREQ_MHZ        160
#define CONFIG_FREERTOS_HZ                     1000
#define CONFIG_FREERTOS_USE_TICKLESS_IDLE      1
#define CONFIG_FREERTOS_IDLE_TIME_BEFORE_SLEEP 3
#define CONFIG_PM_ENABLE                       1
#define CONFIG_ESP_TASK_WDT_EN                 1
#define CONFIG_ESP_TASK_WDT_INIT               1
#define CONFIG_ESP_TASK_WDT_PANIC              1
#define CONFIG_ESP_TASK_WDT_TIMEOUT_S          5
