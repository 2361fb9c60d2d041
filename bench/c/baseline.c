/*
 * The keyboard's cascade in plain C, behind the same calls, for catnap to be measured against.
 * Every input signals its task. Timeouts come from a timer that each input restarts or, with
 * POLLING, from a look at the clock once a second. It has no settings, board table or guarantees.
 */
#include <stdatomic.h>

#include "esp_log.h"
#include "esp_now.h"
#include "esp_timer.h"
#include "esp_wifi.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"

#include "catnap.h"

#ifndef POLLING
#define POLLING 0
#endif

#define SECOND_US 1000000u
#define INPUT     0x1u
#define TIMER     0x2u

enum {
    ACTIVE,
    IDLE,
    DROWSY
};

typedef struct {
    const char *name;
    uint32_t lasts_us;
    uint32_t scan_ms;
    uint32_t brightness;
    bool led1;
    bool radio;
} level_t;

static const level_t levels[] = {
    [ACTIVE] = {"ACTIVE", 180 * SECOND_US, 1, 10, true, true},
    [IDLE] = {"IDLE", 420 * SECOND_US, 10, 5, true, true},
    [DROWSY] = {"DROWSY", 0, 20, 1, false, false},
};

static _Atomic uint32_t state = DROWSY;
static const catnap_hooks_t *application;
static TaskHandle_t task;
static esp_timer_handle_t timer;

uint32_t catnap_power_state(void)
{
    return atomic_load_explicit(&state, memory_order_relaxed);
}

/* Plain C needs no names: its one value is the scan interval. */
const catnap_value_t *catnap_value_open(const char *name)
{
    return NULL;
}

uint32_t catnap_value_load(const catnap_value_t *value)
{
    return catnap_scan_interval_ms();
}

uint32_t catnap_scan_interval_ms(void)
{
    return levels[catnap_power_state()].scan_ms;
}

uint32_t catnap_led_brightness_percent(void)
{
    return levels[catnap_power_state()].brightness;
}

bool catnap_led1_enabled(void)
{
    return levels[catnap_power_state()].led1;
}

bool catnap_radio_enabled(void)
{
    return levels[catnap_power_state()].radio;
}

void catnap_record_activity(void)
{
    if (xPortInIsrContext()) {
        BaseType_t higher_woken = pdFALSE;
        (void)xTaskNotifyFromISR(task, INPUT, eSetBits, &higher_woken);
        portYIELD_FROM_ISR(higher_woken);
    } else {
        (void)xTaskNotify(task, INPUT, eSetBits);
    }
}

static void enter(uint32_t next)
{
    const bool had_radio = catnap_radio_enabled();
    atomic_store_explicit(&state, next, memory_order_relaxed);
    ESP_LOGI("power", "state %s", levels[next].name);
    application->changed();
    if (levels[next].radio && !had_radio) {
        ESP_ERROR_CHECK(esp_wifi_start());
        ESP_ERROR_CHECK(esp_wifi_set_channel(1, WIFI_SECOND_CHAN_NONE));
        ESP_ERROR_CHECK(esp_now_init());
    } else if (!levels[next].radio && had_radio) {
        ESP_ERROR_CHECK(esp_now_deinit());
        ESP_ERROR_CHECK(esp_wifi_stop());
    }
}

static void step(uint32_t reasons)
{
    static int64_t level_ends_us;
    const uint32_t now = catnap_power_state();
    if ((reasons & INPUT) != 0) {
        if (POLLING) {
            level_ends_us = esp_timer_get_time() + levels[ACTIVE].lasts_us;
        } else {
            (void)esp_timer_stop(timer); /* it fails if it was not running */
            ESP_ERROR_CHECK(esp_timer_start_once(timer, levels[ACTIVE].lasts_us));
        }
        if (now != ACTIVE) {
            enter(ACTIVE);
        }
    } else if (now != DROWSY && (!POLLING || esp_timer_get_time() >= level_ends_us)) {
        if (POLLING) {
            level_ends_us += levels[now + 1].lasts_us;
        } else if (now + 1 != DROWSY) {
            ESP_ERROR_CHECK(esp_timer_start_once(timer, levels[now + 1].lasts_us));
        }
        enter(now + 1);
    }
}

static void run(void *unused)
{
    uint32_t reasons = 0;
    while (xTaskNotifyWait(0, UINT32_MAX, &reasons, portMAX_DELAY) == pdTRUE) {
        step(reasons);
    }
}

static void on_timer(void *unused)
{
    (void)xTaskNotify(task, TIMER, eSetBits);
}

esp_err_t catnap_add_hooks(const catnap_hooks_t *hooks)
{
    application = hooks;
    return ESP_OK;
}

esp_err_t catnap_start(void)
{
    const esp_timer_create_args_t args = {.callback = on_timer, .name = "power"};
    ESP_ERROR_CHECK(esp_timer_create(&args, &timer));
    if (xTaskCreatePinnedToCore(run, "power", 3072, NULL, 5, &task, 0) != pdPASS) {
        return ESP_ERR_NO_MEM;
    }
    catnap_record_activity();
    return POLLING ? esp_timer_start_periodic(timer, SECOND_US) : ESP_OK;
}
