#include "trial.h"

#include "esp_timer.h"

#include "base/deadlines.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/options.h"
#include "base/trace.h"
#include "drivers/flash_window.h"
#include "drivers/radio/radio.h"
#include "runtime/policy.h"
#include "runtime/supervisor.h"
#include "update/selection.h"

#define TRIAL_US CATNAP_MS(30000)

/* The longest that an owner may be locked out by a policy that sleeps before it starts the radio.
 */
#define MAX_SLEEP_MS 3600000u

/* One entry in 128 erases a sector first. */
#define APPEND_MS 80

static int64_t ends_us;
static bool has_slept; /* during this trial */

catnap_trial_t catnap_trial_for(const catnap_command_t *push, bool by_radio)
{
    if (!by_radio || push->radio_need == CATNAP_NEED_NO_RADIO) {
        return CATNAP_TRIAL;
    }
    return push->radio_need == CATNAP_NEED_RADIO_LATER ? CATNAP_TRIAL_OF_RADIO_LATER
                                                       : CATNAP_TRIAL_OF_RADIO;
}

void catnap_trial_loaded(const char *failure, catnap_cause_t cause)
{
    has_slept = cause == CATNAP_CAUSE_PIN || cause == CATNAP_CAUSE_TIMER;
    if (failure == NULL && catnap_selection_trial() != CATNAP_CONFIRMED) {
        ends_us = esp_timer_get_time() + TRIAL_US;
        catnap_notify(CATNAP_NOTIFY_UPDATE);
    }
}

/* Between a push and the start of its policy, the trial has not begun. */
static bool is_under_way(void)
{
    return catnap_selection_trial() != CATNAP_CONFIRMED && catnap_policy_loaded();
}

bool catnap_trial_awaits_radio(void)
{
    return catnap_selection_trial() >= CATNAP_TRIAL_OF_RADIO &&
           !(CATNAP_HAS_RADIO && catnap_radio_was_ready_for_policy());
}

/* Returns whether the policy is confirmed. The flash window steps us again if it says no. */
static bool end_trial(void)
{
    if (catnap_trial_awaits_radio()) {
        catnap_supervisor_fault("it came by radio, and never had the radio working");
        return false;
    }
    if (!catnap_flash_window(APPEND_MS)) {
        return false;
    }
    catnap_selection_confirm();
    ESP_LOGI(CATNAP_TAG, "policy %s confirmed", catnap_policy_name());
    catnap_trace(CATNAP_TRACE_POLICY_CONFIRMED, 0, NULL);
    return true;
}

int64_t catnap_trial_step(int64_t now_us)
{
    if (!is_under_way()) {
        return CATNAP_NEVER;
    }
    if (now_us < ends_us) {
        return ends_us;
    }
    (void)end_trial();
    return CATNAP_NEVER;
}

bool catnap_trial_allows_sleep(uint32_t sleep_ms)
{
    const bool may_wait = catnap_selection_trial() == CATNAP_TRIAL_OF_RADIO_LATER && !has_slept &&
                          sleep_ms != 0 && sleep_ms <= MAX_SLEEP_MS;
    return !is_under_way() || (may_wait && catnap_trial_awaits_radio()) || end_trial();
}
