/* Calls whose effect nothing here can see. They succeed. */
#include "driver/ledc.h"
#include "driver/rmt_tx.h"
#include "driver/rtc_io.h"
#include "esp_adc/adc_oneshot.h"
#include "esp_event.h"
#include "esp_freertos_hooks.h"
#include "esp_log.h"
#include "esp_now.h"
#include "esp_pm.h"
#include "esp_private/sar_periph_ctrl.h"
#include "esp_sleep.h"
#include "esp_task_wdt.h"
#include "esp_wifi.h"
#include "nvs_flash.h"

#define ACCEPT(call)                                                                               \
    esp_err_t call                                                                                 \
    {                                                                                              \
        return ESP_OK;                                                                             \
    }

// clang-format off
ACCEPT(gpio_install_isr_service(int flags))
ACCEPT(gpio_wakeup_disable(gpio_num_t gpio))
ACCEPT(gpio_sleep_sel_en(gpio_num_t gpio))
ACCEPT(gpio_sleep_sel_dis(gpio_num_t gpio))
ACCEPT(gpio_hold_en(gpio_num_t gpio))
ACCEPT(gpio_hold_dis(gpio_num_t gpio))
ACCEPT(gpio_pullup_en(gpio_num_t gpio))
ACCEPT(gpio_pullup_dis(gpio_num_t gpio))
ACCEPT(gpio_pulldown_en(gpio_num_t gpio))
ACCEPT(gpio_pulldown_dis(gpio_num_t gpio))
ACCEPT(rtc_gpio_deinit(gpio_num_t gpio))
ACCEPT(rtc_gpio_pullup_en(gpio_num_t gpio))
ACCEPT(rtc_gpio_pullup_dis(gpio_num_t gpio))
ACCEPT(rtc_gpio_pulldown_en(gpio_num_t gpio))
ACCEPT(rtc_gpio_pulldown_dis(gpio_num_t gpio))
ACCEPT(rtc_gpio_hold_en(gpio_num_t gpio))
ACCEPT(rtc_gpio_hold_dis(gpio_num_t gpio))

ACCEPT(ledc_timer_config(const ledc_timer_config_t *config))
ACCEPT(ledc_channel_config(const ledc_channel_config_t *config))
ACCEPT(ledc_set_duty(ledc_mode_t mode, ledc_channel_t channel, uint32_t duty))
ACCEPT(ledc_update_duty(ledc_mode_t mode, ledc_channel_t channel))
ACCEPT(ledc_stop(ledc_mode_t mode, ledc_channel_t channel, uint32_t level))

ACCEPT(rmt_new_bytes_encoder(const rmt_bytes_encoder_config_t *config, rmt_encoder_handle_t *made))
ACCEPT(rmt_enable(rmt_channel_handle_t channel))
ACCEPT(rmt_disable(rmt_channel_handle_t channel))
ACCEPT(rmt_tx_wait_all_done(rmt_channel_handle_t channel, int timeout_ms))

ACCEPT(adc_oneshot_del_unit(adc_oneshot_unit_handle_t unit))
ACCEPT(adc_oneshot_config_channel(adc_oneshot_unit_handle_t unit, adc_channel_t channel, const adc_oneshot_chan_cfg_t *config))

ACCEPT(esp_pm_configure(const void *config))
ACCEPT(esp_pm_lock_acquire(esp_pm_lock_handle_t lock))
ACCEPT(esp_pm_lock_release(esp_pm_lock_handle_t lock))
ACCEPT(esp_sleep_enable_ext1_wakeup_io(uint64_t mask, esp_sleep_ext1_wakeup_mode_t mode))
ACCEPT(esp_sleep_disable_ext1_wakeup_io(uint64_t mask))
ACCEPT(esp_sleep_enable_gpio_wakeup(void))
ACCEPT(esp_sleep_disable_wakeup_source(esp_sleep_source_t source))
ACCEPT(esp_sleep_pd_config(esp_sleep_pd_domain_t domain, esp_sleep_pd_option_t option))

ACCEPT(esp_task_wdt_init(const esp_task_wdt_config_t *config))
ACCEPT(esp_task_wdt_reconfigure(const esp_task_wdt_config_t *config))
ACCEPT(esp_task_wdt_add_user(const char *name, esp_task_wdt_user_handle_t *made))
ACCEPT(esp_task_wdt_reset_user(esp_task_wdt_user_handle_t user))
ACCEPT(esp_register_freertos_idle_hook_for_cpu(esp_freertos_idle_cb_t hook, UBaseType_t cpu))

ACCEPT(esp_event_loop_create_default(void))
ACCEPT(esp_wifi_init(const wifi_init_config_t *config))
ACCEPT(esp_wifi_deinit(void))
ACCEPT(esp_wifi_set_storage(wifi_storage_t storage))
ACCEPT(esp_wifi_set_mode(wifi_mode_t mode))
ACCEPT(esp_wifi_set_country(const wifi_country_t *country))
ACCEPT(esp_wifi_start(void))
ACCEPT(esp_wifi_stop(void))
ACCEPT(esp_wifi_set_channel(uint8_t primary, wifi_second_chan_t second))
ACCEPT(esp_wifi_force_wakeup_acquire(void))
ACCEPT(esp_wifi_force_wakeup_release(void))
ACCEPT(esp_wifi_connectionless_module_set_wake_interval(uint16_t interval))
ACCEPT(esp_now_init(void))
ACCEPT(esp_now_set_pmk(const uint8_t *key))
ACCEPT(esp_now_add_peer(const esp_now_peer_info_t *peer))
ACCEPT(esp_now_del_peer(const uint8_t *mac))
ACCEPT(esp_now_set_peer_rate_config(const uint8_t *mac, esp_now_rate_config_t *config))
ACCEPT(esp_now_set_wake_window(uint16_t window))

ACCEPT(nvs_flash_init(void))
ACCEPT(nvs_commit(nvs_handle_t handle))
// clang-format on

/* Nothing here crashes, so nothing is wrapped. */
void real_panic_step(void) __asm__("__real_esp_panic_handler_disable_timg_wdts");
void real_restart(void) __asm__("__real_esp_restart_noos");

void real_panic_step(void)
{
}

void real_restart(void)
{
}

void esp_log_level_set(const char *tag, esp_log_level_t level)
{
}

void sar_periph_ctrl_power_enable(void)
{
}

void esp_deep_sleep_disable_rom_logging(void)
{
}

void nvs_close(nvs_handle_t handle)
{
}

void esp_rom_gpio_connect_out_signal(uint32_t gpio, uint32_t signal, bool invert, bool invert_oen)
{
}

void gpio_deep_sleep_hold_en(void)
{
}

void gpio_deep_sleep_hold_dis(void)
{
}
