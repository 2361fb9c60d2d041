#include "ledc.h"

#include "driver/ledc.h"
#include "esp_pm.h"
#include "esp_rom_gpio.h"
#include "esp_rom_sys.h"
#include "soc/gpio_sig_map.h"

#include "base/board.h"
#include "base/boot.h"
#include "base/errors.h"

#define MODE LEDC_LOW_SPEED_MODE

/* The crystal is the one fast clock that frequency scaling leaves alone. */
#define XTAL_HZ 40000000u

/* At a chip's widest resolution, a duty of 100% overflows the counter. */
#define MAX_BITS 13u

typedef struct {
    uint32_t hz;
    uint8_t channel;
    uint8_t bits;
    bool running;
} pwm_t;

static pwm_t pwms[CATNAP_MAX_OF_KIND];
static uint32_t timer_hz[LEDC_TIMER_MAX];
static uint8_t channels_used;

/* LEDC stops in light sleep and takes no lock of its own. */
static esp_pm_lock_handle_t no_light_sleep;

/* Outputs of one frequency share a timer. */
static esp_err_t find_timer(const pwm_t *pwm, ledc_timer_t *timer)
{
    for (unsigned i = 0; i < LEDC_TIMER_MAX; i++) {
        *timer = (ledc_timer_t)i;
        if (timer_hz[i] == pwm->hz) {
            return ESP_OK;
        }
        if (timer_hz[i] == 0) {
            const ledc_timer_config_t config = {
                .speed_mode = MODE,
                .duty_resolution = (ledc_timer_bit_t)pwm->bits,
                .timer_num = *timer,
                .freq_hz = pwm->hz,
                .clk_cfg = LEDC_USE_XTAL_CLK,
            };
            timer_hz[i] = pwm->hz;
            return ledc_timer_config(&config);
        }
    }
    return ESP_ERR_NOT_FOUND;
}

static bool is_inverted(const catnap_role_t *role)
{
    return (role->flags & CATNAP_ROLE_ACTIVE_LOW) != 0;
}

/* A stop takes effect with the next period. */
static void wait_one_period(const pwm_t *pwm)
{
    esp_rom_delay_us(1000000u / pwm->hz + 1);
}

/* After a reset of the CPU alone the channel still runs, and its pad would get one more pulse. */
static esp_err_t stop_leftover(const pwm_t *pwm)
{
    const catnap_cause_t boot = catnap_boot_cause();
    if (boot == CATNAP_CAUSE_FAULT || boot == CATNAP_CAUSE_RESET) {
        CATNAP_TRY(ledc_stop(MODE, (ledc_channel_t)pwm->channel, 0));
        wait_one_period(pwm);
    }
    return ESP_OK;
}

esp_err_t catnap_ledc_add(unsigned slot, const catnap_role_t *role)
{
    if (no_light_sleep == NULL) {
        CATNAP_TRY(esp_pm_lock_create(ESP_PM_NO_LIGHT_SLEEP, 0, "pwm", &no_light_sleep));
    }
    const uint32_t bits = ledc_find_suitable_duty_resolution(XTAL_HZ, role->rate);
    pwm_t *pwm = &pwms[slot];
    pwm->hz = role->rate;
    pwm->bits = (uint8_t)(bits < MAX_BITS ? bits : MAX_BITS);
    pwm->channel = channels_used++;

    ledc_timer_t timer = LEDC_TIMER_0;
    CATNAP_TRY(find_timer(pwm, &timer));
    CATNAP_TRY(stop_leftover(pwm));
    const ledc_channel_config_t config = {
        .gpio_num = role->gpio,
        .speed_mode = MODE,
        .channel = (ledc_channel_t)pwm->channel,
        .timer_sel = timer,
        .flags.output_invert = is_inverted(role),
    };
    CATNAP_TRY(ledc_channel_config(&config));
    return ledc_stop(MODE, config.channel, 0);
}

static esp_err_t stop(pwm_t *pwm)
{
    CATNAP_TRY(ledc_stop(MODE, (ledc_channel_t)pwm->channel, 0));
    if (!pwm->running) {
        return ESP_OK;
    }
    wait_one_period(pwm); /* which is also a bridge's dead time */
    pwm->running = false;
    return esp_pm_lock_release(no_light_sleep);
}

esp_err_t catnap_ledc_set(unsigned slot, uint32_t percent)
{
    pwm_t *pwm = &pwms[slot];
    if (percent == 0) {
        return stop(pwm);
    }
    if (!pwm->running) {
        CATNAP_TRY(esp_pm_lock_acquire(no_light_sleep));
        pwm->running = true;
    }
    const uint32_t duty = ((percent << pwm->bits) + 50) / 100;
    CATNAP_TRY(ledc_set_duty(MODE, (ledc_channel_t)pwm->channel, duty));
    return ledc_update_duty(MODE, (ledc_channel_t)pwm->channel);
}

/* One register write, in ROM. Whatever another core is doing to the channel cannot undo it. */
void catnap_ledc_connect(unsigned slot, const catnap_role_t *role, bool connect)
{
    const uint32_t signal = connect ? LEDC_LS_SIG_OUT0_IDX + pwms[slot].channel : SIG_GPIO_OUT_IDX;
    esp_rom_gpio_connect_out_signal(role->gpio, signal, connect && is_inverted(role), false);
}
