/* A motion sensor is the activity, and a lamp follows the state of the policy, night-light.ts. */
#include "driver/gpio.h"

#include "catnap.h"

#define MOTION 1 /* high while something moves */
#define LAMP   2
#define LIT    0 /* the policy's first state */

static void on_motion(void *unused)
{
    (void)unused;
    catnap_record_activity();
}

static void follow_state(void)
{
    ESP_ERROR_CHECK(gpio_set_level(LAMP, catnap_power_state() == LIT));
}

static bool plan_sleep(catnap_sleep_plan_t *plan)
{
    plan->wake_high = 1ULL << MOTION;
    plan->hold = 1ULL << LAMP; /* or it would float */
    return true;
}

/* At boot, and after a refused sleep. Either way, something has moved. */
static void take_pins(void)
{
    const gpio_config_t lamp = {.pin_bit_mask = 1ULL << LAMP, .mode = GPIO_MODE_OUTPUT};
    const gpio_config_t motion = {
        .pin_bit_mask = 1ULL << MOTION, .mode = GPIO_MODE_INPUT, .intr_type = GPIO_INTR_ANYEDGE};
    ESP_ERROR_CHECK(gpio_config(&lamp));
    ESP_ERROR_CHECK(gpio_config(&motion));
    ESP_ERROR_CHECK(gpio_hold_dis(LAMP));
    ESP_ERROR_CHECK(gpio_hold_dis(MOTION));
    catnap_record_activity();
}

void app_main(void)
{
    static const catnap_hooks_t hooks = {
        .changed = follow_state, .before_sleep = plan_sleep, .sleep_refused = take_pins};
    ESP_ERROR_CHECK(catnap_init());
    take_pins();
    ESP_ERROR_CHECK(gpio_isr_handler_add(MOTION, on_motion, NULL));
    ESP_ERROR_CHECK(catnap_add_hooks(&hooks));
    ESP_ERROR_CHECK(catnap_start());
}
