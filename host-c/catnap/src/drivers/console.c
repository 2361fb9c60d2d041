#include "console.h"

#include "driver/usb_serial_jtag.h"
#include "esp_log.h"
#include "esp_rom_sys.h"
#include "esp_sleep.h"
#include "sdkconfig.h"

/* ESP-IDF allows 3 ms without a frame, and decides at the tick after that. One more tick covers
 * the part of a tick that has already passed. */
#define UNDECIDED_US (3000u + 2u * (1000000u / CONFIG_FREERTOS_HZ))
#define POLL_US      250u

static bool has_woken(void)
{
    return (esp_sleep_get_wakeup_causes() & (1u << ESP_SLEEP_WAKEUP_UNDEFINED)) == 0;
}

/* Without levels by tag, the call below would change the level of the whole log. */
#if !CONFIG_LOG_TAG_LEVEL_IMPL_NONE
/* ESP-IDF's main task logs two lines before app_main, so this must run earlier still. */
__attribute__((constructor)) static void silence_main_task(void)
{
    if (has_woken()) {
        esp_log_level_set("main_task", ESP_LOG_WARN);
    }
}
#endif

void catnap_console_wait(void)
{
    const unsigned polls = has_woken() ? UNDECIDED_US / POLL_US : 0;
    for (unsigned i = 0; i < polls && usb_serial_jtag_is_connected(); i++) {
        esp_rom_delay_us(POLL_US);
    }
}
