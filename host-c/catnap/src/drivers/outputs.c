#include "outputs.h"

#include <stdatomic.h>

#include "esp_timer.h"

#include "base/board.h"
#include "base/deadlines.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/faults.h"
#include "drivers/gpio.h"
#include "drivers/ledc.h"

/* A shorter break does not restart an output's on-time. */
#define MIN_REST_US CATNAP_MS(5)

/* The alarm goes early by this much, to cover its own latency. */
#define CUT_MARGIN_US 200

typedef struct {
    int64_t on_since_us;
    int64_t rested_at_us;
    uint8_t wanted; /* percent, by the policy */
    uint8_t driven;
} output_t;

static const catnap_role_t *roles[CATNAP_MAX_OF_KIND];
static output_t outputs[CATNAP_MAX_OF_KIND];
static _Atomic uint32_t count;

/* Runs in esp_timer's task, so it cuts even if catnap's own is stuck. */
static esp_timer_handle_t overrun_alarm;
static _Atomic uint32_t overrun;

/* 0 means no emergency stop. PENDING stays set until the policy has been told. */
#define EMERGENCY_HOLDS   1u
#define EMERGENCY_PENDING 2u
static _Atomic uint32_t emergency;

static bool motors_locked;
static uint32_t pause_reasons;
static unsigned motors_on;
static int64_t gap_start_us;
static int64_t last_gap_us;

static bool is_motor(unsigned slot)
{
    return (roles[slot]->flags & CATNAP_ROLE_MOTOR) != 0;
}

/* From any task or interrupt. Behind LEDC, a pad's plain GPIO level is always the safe one. */
static void cut(bool motors_only)
{
    for (unsigned slot = 0; slot < count; slot++) {
        if (is_motor(slot) || !motors_only) {
            catnap_gpio_set(roles[slot], false);
            if (roles[slot]->rate != 0) {
                catnap_ledc_connect(slot, roles[slot], false);
            }
        }
    }
}

void catnap_emergency_stop(void)
{
    atomic_store(&emergency, EMERGENCY_HOLDS | EMERGENCY_PENDING);
    cut(true);
    catnap_notify(CATNAP_NOTIFY_EMERGENCY);
}

void catnap_outputs_halt(void)
{
    atomic_store(&emergency, EMERGENCY_HOLDS | EMERGENCY_PENDING);
    cut(false);
    catnap_gpio_set_all(CATNAP_ROLE_SUPPLY, false);
    catnap_gpio_set_all(CATNAP_ROLE_RADIO_SWITCH, false);
}

/* The stop is latched before it cuts, so looking after a write closes the race with it. */
static void cut_again_if_stopped(void)
{
    if (atomic_load(&emergency) != 0) {
        cut(true);
    }
}

static void on_overrun(void *unused)
{
    (void)unused;
    cut(false);
    atomic_store(&overrun, 1);
    catnap_notify(CATNAP_NOTIFY_OVERRUN);
}

bool catnap_outputs_take_overrun(void)
{
    return atomic_exchange(&overrun, 0) != 0;
}

esp_err_t catnap_outputs_init(void)
{
    const unsigned found = catnap_board_collect(CATNAP_ROLE_OUTPUT, roles, CATNAP_MAX_OF_KIND);
    for (unsigned slot = 0; slot < found; slot++) {
        if (roles[slot]->rate != 0) {
            CATNAP_TRY(catnap_ledc_add(slot, roles[slot]));
        }
    }
    count = found;
    const esp_timer_create_args_t args = {.callback = on_overrun, .name = "catnap limit"};
    return esp_timer_create(&args, &overrun_alarm);
}

static void watch_on_times(void)
{
    int64_t earliest_us = CATNAP_NEVER;
    for (unsigned slot = 0; slot < count; slot++) {
        const int64_t limit_us =
            outputs[slot].on_since_us + CATNAP_MS(roles[slot]->max_on_ms) - CUT_MARGIN_US;
        if (outputs[slot].driven != 0 && roles[slot]->max_on_ms != 0 && limit_us < earliest_us) {
            earliest_us = limit_us;
        }
    }
    catnap_alarm_set(overrun_alarm, earliest_us);
}

static void note_edge(unsigned slot, bool on)
{
    const int64_t now_us = esp_timer_get_time();
    output_t *output = &outputs[slot];
    if (!on) {
        output->rested_at_us = now_us + MIN_REST_US;
    } else if (now_us >= output->rested_at_us) {
        output->on_since_us = now_us;
    }
    if (is_motor(slot) && on && motors_on++ == 0) {
        last_gap_us = gap_start_us == 0 ? 0 : now_us - gap_start_us;
    }
    if (is_motor(slot) && !on && --motors_on == 0) {
        gap_start_us = now_us;
    }
    if (roles[slot]->max_on_ms != 0) {
        watch_on_times();
    }
}

static void drive(unsigned slot)
{
    output_t *output = &outputs[slot];
    const uint8_t percent = is_motor(slot) && pause_reasons != 0 ? 0 : output->wanted;
    if (percent == output->driven) {
        return;
    }
    const bool is_edge = (percent == 0) != (output->driven == 0);
    output->driven = percent;
    if (is_edge) {
        note_edge(slot, percent != 0);
    }
    if (roles[slot]->rate == 0) {
        catnap_gpio_set(roles[slot], percent != 0);
        cut_again_if_stopped();
    } else if (!CATNAP_OK(catnap_ledc_set(slot, percent))) {
        cut(false);
    }
}

const char *catnap_output_set(const catnap_role_t *role, uint32_t percent)
{
    unsigned slot = 0;
    for (unsigned other = 0; other < count; other++) {
        if (roles[other] == role) {
            slot = other;
        } else if (percent != 0 && outputs[other].wanted != 0 &&
                   (roles[other]->exclusive & role->exclusive) != 0) {
            return catnap_fault_bridge;
        }
    }
    const bool barred = is_motor(slot) && (motors_locked || atomic_load(&emergency) != 0);
    outputs[slot].wanted = barred ? 0 : (uint8_t)percent;
    drive(slot);
    return NULL;
}

static void turn_off(bool motors_only)
{
    for (unsigned slot = 0; slot < count; slot++) {
        if (is_motor(slot) || !motors_only) {
            outputs[slot].wanted = 0;
            drive(slot);
        }
    }
}

void catnap_outputs_off(void)
{
    turn_off(false);
}

void catnap_outputs_lock_motors(bool locked)
{
    motors_locked = locked;
}

void catnap_outputs_pause_motors(uint32_t reason, bool paused)
{
    pause_reasons = paused ? pause_reasons | reason : pause_reasons & ~reason;
    for (unsigned slot = 0; slot < count; slot++) {
        drive(slot);
    }
}

int64_t catnap_outputs_gap_start_us(void)
{
    return motors_on > 0 ? CATNAP_NEVER : gap_start_us;
}

int64_t catnap_outputs_last_gap_us(void)
{
    return last_gap_us;
}

bool catnap_outputs_take_emergency(void)
{
    if ((atomic_fetch_and(&emergency, ~EMERGENCY_PENDING) & EMERGENCY_PENDING) == 0) {
        return false;
    }
    turn_off(true);
    return true;
}

void catnap_outputs_end_emergency(void)
{
    /* One that the policy has not heard of yet goes on holding. */
    uint32_t told = EMERGENCY_HOLDS;
    (void)atomic_compare_exchange_strong(&emergency, &told, 0);
}

void catnap_outputs_reconnect(void)
{
    for (unsigned slot = 0; slot < count; slot++) {
        if (roles[slot]->rate != 0) {
            catnap_ledc_connect(slot, roles[slot], true);
        }
    }
    cut_again_if_stopped();
}
