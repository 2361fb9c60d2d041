/* Wake sources and deep sleep. */
#pragma once

#include "esp_err.h"
#include "hal/gpio_types.h"

typedef enum {
    ESP_EXT1_WAKEUP_ANY_LOW,
    ESP_EXT1_WAKEUP_ANY_HIGH,
} esp_sleep_ext1_wakeup_mode_t;

typedef enum {
    ESP_PD_DOMAIN_RTC_PERIPH,
    ESP_PD_DOMAIN_XTAL,
} esp_sleep_pd_domain_t;

typedef enum {
    ESP_PD_OPTION_OFF,
    ESP_PD_OPTION_ON,
    ESP_PD_OPTION_AUTO,
} esp_sleep_pd_option_t;

typedef enum {
    ESP_SLEEP_WAKEUP_UNDEFINED = 0,
    ESP_SLEEP_WAKEUP_ALL = 1,
    ESP_SLEEP_WAKEUP_EXT1 = 3,
    ESP_SLEEP_WAKEUP_TIMER = 4,
    ESP_SLEEP_WAKEUP_GPIO = 7,
} esp_sleep_source_t;

enum {
    ESP_ERR_SLEEP_REJECT = ESP_ERR_INVALID_STATE,
};

bool esp_sleep_is_valid_wakeup_gpio(gpio_num_t gpio_num);
esp_err_t esp_sleep_enable_ext1_wakeup_io(uint64_t io_mask,
                                          esp_sleep_ext1_wakeup_mode_t level_mode);
esp_err_t esp_sleep_disable_ext1_wakeup_io(uint64_t io_mask);
esp_err_t esp_sleep_enable_timer_wakeup(uint64_t time_in_us);
esp_err_t esp_sleep_enable_gpio_wakeup(void);
esp_err_t esp_sleep_disable_wakeup_source(esp_sleep_source_t source);
esp_err_t esp_sleep_pd_config(esp_sleep_pd_domain_t domain, esp_sleep_pd_option_t option);
uint32_t esp_sleep_get_wakeup_causes(void);
uint64_t esp_sleep_get_ext1_wakeup_status(void);
void esp_deep_sleep_disable_rom_logging(void);
esp_err_t esp_deep_sleep_try_to_start(void);
__attribute__((noreturn)) void esp_deep_sleep_start(void);
