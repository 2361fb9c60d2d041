#include "sleep.h"

#include <inttypes.h>
#include <stdatomic.h>

#include "esp_sleep.h"

#include "base/cells.h"
#include "base/deadlines.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/hooks.h"
#include "base/options.h"
#include "base/trace.h"
#include "drivers/activity.h"
#include "drivers/adc.h"
#include "drivers/gpio.h"
#include "drivers/inputs.h"
#include "drivers/outputs.h"
#include "drivers/pixels.h"
#include "drivers/power.h"
#include "drivers/radio/radio.h"
#include "drivers/settings.h"
#include "drivers/usb.h"

#define NO_REFUSAL 0u

static bool requested;
static catnap_wake_t request;
static uint32_t activity_at_step;
static uint32_t activity_at_request;
static uint32_t pending_refusal;
static _Atomic uint32_t refusals;

void catnap_sleep_begin_step(void)
{
    activity_at_step = catnap_cell_load(CATNAP_CELL_ACTIVITY);
}

void catnap_sleep_request(const catnap_wake_t *wake)
{
    requested = true;
    request = *wake;
    pending_refusal = NO_REFUSAL;
    activity_at_request = activity_at_step;
}

static void suspend_radio(bool suspend)
{
    if (CATNAP_HAS_RADIO) {
        catnap_radio_suspend(suspend);
    }
}

void catnap_sleep_cancel(void)
{
    requested = false;
    pending_refusal = NO_REFUSAL;
    suspend_radio(false);
}

bool catnap_sleep_requested(void)
{
    return requested;
}

/* The policy should see these before it sleeps. */
static bool has_pending_events(void)
{
    return catnap_events_are_waiting() || catnap_signal_is_pending();
}

static uint32_t check_for_input(const catnap_wake_t *wake)
{
    if (catnap_wake_is_active(wake)) {
        return CATNAP_REFUSAL_PIN_ACTIVE;
    }
    return catnap_cell_load(CATNAP_CELL_ACTIVITY) != activity_at_request ? CATNAP_REFUSAL_BUSY
                                                                         : NO_REFUSAL;
}

static esp_err_t prepare(const catnap_wake_t *wake, uint64_t held_pins)
{
    catnap_adc_suspend(true);
    catnap_pixels_blank();
    catnap_gpio_share_antenna(false);
    esp_deep_sleep_disable_rom_logging(); /* the ROM's lines would be a third of the next boot */
    CATNAP_TRY(catnap_power_suspend());
    CATNAP_TRY(catnap_gpio_hold(held_pins, true));
    return catnap_wake_arm(wake);
}

/* ESP-IDF undoes nothing when it rejects a sleep: wake pins stay held, and others isolated. */
static void recover(const catnap_wake_t *wake, uint64_t held_pins)
{
    CATNAP_REPORT(catnap_wake_disarm(wake));
    CATNAP_REPORT(catnap_gpio_hold(held_pins, false));
    CATNAP_REPORT(catnap_inputs_restore());
    catnap_gpio_share_antenna(true);
    catnap_adc_suspend(false);
}

/* Returns only if the chip stays awake, with the reason. */
static uint32_t enter(const catnap_wake_t *wake, uint64_t held_pins)
{
    uint32_t refusal = CATNAP_REFUSAL_REJECTED;
    if ((wake->low | wake->high) != 0) {
        ESP_LOGI(CATNAP_TAG, "deep sleep: wake on low 0x%" PRIx32 ", high 0x%" PRIx32,
                 (uint32_t)wake->low, (uint32_t)wake->high);
    }
    if (wake->after_ms != 0) {
        ESP_LOGI(CATNAP_TAG, "deep sleep: wake after %" PRIu32 " ms", wake->after_ms);
    }
    if (CATNAP_OK(prepare(wake, held_pins))) {
        /* The final check. A press after it makes ESP-IDF reject the sleep, or wakes the chip. */
        catnap_wake_set_too_late(true);
        refusal = check_for_input(wake);
        if (refusal == NO_REFUSAL && has_pending_events()) {
            refusal = CATNAP_REFUSAL_BUSY;
        }
        if (refusal == NO_REFUSAL && esp_deep_sleep_try_to_start() != ESP_OK) {
            refusal = CATNAP_REFUSAL_REJECTED;
        }
        catnap_wake_set_too_late(false);
    }
    recover(wake, held_pins);
    return refusal;
}

static uint32_t ask_application_and_enter(void)
{
    catnap_sleep_plan_t plan = {0};
    catnap_wake_t wake = request;
    uint32_t refusal = NO_REFUSAL;
    const bool willing = catnap_hooks_before_sleep(&plan);
    if (wake.application) {
        wake.low |= plan.wake_low;
        wake.high |= plan.wake_high;
    }
    if (!willing) {
        refusal = CATNAP_REFUSAL_BUSY;
    } else if (!catnap_wake_is_valid(&wake)) {
        refusal = CATNAP_REFUSAL_NO_WAKE_SOURCE;
    } else {
        refusal = enter(&wake, plan.hold);
    }
    catnap_hooks_sleep_refused();
    return refusal;
}

static void refuse(uint32_t refusal)
{
    static const char *const reasons[] = {
        [CATNAP_REFUSAL_NO_WAKE_SOURCE] = "no wake source that this board can use",
        [CATNAP_REFUSAL_PIN_ACTIVE] = "a wake pin is at its waking level",
        [CATNAP_REFUSAL_BUSY] = "there is new input",
        [CATNAP_REFUSAL_REJECTED] = "ESP-IDF rejected it",
    };
    ESP_LOGW(CATNAP_TAG, "sleep refused: %s", reasons[refusal]);
    catnap_trace(CATNAP_TRACE_SLEEP_REFUSED, refusal, reasons[refusal]);
    atomic_fetch_add(&refusals, 1);
    catnap_outputs_off();
    catnap_sleep_cancel();
    pending_refusal = refusal;
    catnap_notify(CATNAP_NOTIFY_REFUSAL);
}

/* Whatever postpones sleep ends with a step of this task, so nothing here polls. */
static bool is_postponed(catnap_sleep_gate_t *gate)
{
    const bool wait = has_pending_events() || catnap_usb_postpones_sleep() ||
                      catnap_settings_saved() == ESP_ERR_NOT_FINISHED ||
                      (gate != NULL && !gate(request.after_ms));
    suspend_radio(!wait);
    return wait || (CATNAP_HAS_RADIO && !catnap_radio_stopped());
}

void catnap_sleep_apply(catnap_sleep_gate_t *gate)
{
    if (!requested) {
        return;
    }
    uint32_t refusal = request.application || catnap_wake_is_valid(&request)
                           ? check_for_input(&request)
                           : CATNAP_REFUSAL_NO_WAKE_SOURCE;
    if (refusal == NO_REFUSAL) {
        if (is_postponed(gate)) {
            return;
        }
        if (catnap_outputs_gap_start_us() == CATNAP_NEVER) {
            ESP_LOGW(CATNAP_TAG, "guard: a motor was still on at deep sleep");
            catnap_trace(CATNAP_TRACE_GUARD, CATNAP_GUARD_MOTOR_ON_AT_SLEEP, NULL);
        }
        catnap_outputs_off();
        refusal = ask_application_and_enter();
    }
    refuse(refusal);
}

uint32_t catnap_sleep_take_refusal(void)
{
    const uint32_t refusal = pending_refusal;
    pending_refusal = NO_REFUSAL;
    return refusal == NO_REFUSAL ? CATNAP_NO_EVENT
                                 : catnap_event(CATNAP_EVENT_SLEEP_REFUSED, 0, refusal);
}

uint32_t catnap_sleep_refusals(void)
{
    return atomic_load(&refusals);
}
