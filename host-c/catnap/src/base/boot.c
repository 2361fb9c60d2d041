#include "boot.h"

#include "esp_attr.h"
#include "esp_sleep.h"
#include "esp_system.h"

#define RECORD_TAG    0xca010000u /* the low byte of the tag is the format: 1 */
#define RECORD_LOCKED 0x100u

/* Never initialised, so it is kept beside its complement. */
static RTC_NOINIT_ATTR uint32_t stored[2];

static RTC_DATA_ATTR volatile bool activity_expected;

void catnap_boot_expect_activity(bool expected)
{
    activity_expected = expected;
}

catnap_cause_t catnap_boot_cause(void)
{
    switch (esp_reset_reason()) {
    case ESP_RST_POWERON:
        return CATNAP_CAUSE_POWER_ON;
    case ESP_RST_DEEPSLEEP:
        return activity_expected ||
                       (esp_sleep_get_wakeup_causes() & (1u << ESP_SLEEP_WAKEUP_EXT1)) != 0
                   ? CATNAP_CAUSE_PIN
                   : CATNAP_CAUSE_TIMER;
    case ESP_RST_PANIC:
    case ESP_RST_INT_WDT:
    case ESP_RST_TASK_WDT:
    case ESP_RST_WDT:
    case ESP_RST_CPU_LOCKUP:
        return CATNAP_CAUSE_FAULT;
    case ESP_RST_BROWNOUT:
    case ESP_RST_PWR_GLITCH:
        return CATNAP_CAUSE_BROWN_OUT;
    default:
        return CATNAP_CAUSE_RESET;
    }
}

const char *catnap_cause_name(catnap_cause_t cause)
{
    static const char *const names[] = {
        [CATNAP_CAUSE_POWER_ON] = "power-on",   [CATNAP_CAUSE_PIN] = "ext1 wake",
        [CATNAP_CAUSE_TIMER] = "timer wake",    [CATNAP_CAUSE_RESET] = "reset",
        [CATNAP_CAUSE_SWAP] = "swap",           [CATNAP_CAUSE_FAULT] = "fault",
        [CATNAP_CAUSE_BROWN_OUT] = "brown-out",
    };
    return names[cause];
}

catnap_record_t catnap_record_load(void)
{
    if (stored[0] != ~stored[1] || (stored[0] & 0xffff0000u) != RECORD_TAG) {
        return (catnap_record_t){0};
    }
    return (catnap_record_t){
        .faults_in_a_row = (uint8_t)stored[0],
        .motors_locked = (stored[0] & RECORD_LOCKED) != 0,
    };
}

void catnap_record_store(catnap_record_t record)
{
    stored[0] = RECORD_TAG | record.faults_in_a_row | (record.motors_locked ? RECORD_LOCKED : 0);
    stored[1] = ~stored[0];
}
