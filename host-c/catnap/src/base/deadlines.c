#include "deadlines.h"

#include "esp_timer.h"

#include "base/errors.h"
#include "base/events.h"

_Static_assert(CATNAP_DEADLINE_COUNT <= 32, "each deadline needs a bit of `armed`");

static esp_timer_handle_t wake_alarm;
static int64_t deadlines_us[CATNAP_DEADLINE_COUNT];
static uint32_t armed; /* a bit for each deadline */
static bool moved;     /* a deadline has changed since the alarm was last set */

static void on_alarm(void *unused)
{
    (void)unused;
    catnap_notify(CATNAP_NOTIFY_DEADLINE);
}

esp_err_t catnap_deadlines_init(void)
{
    const esp_timer_create_args_t args = {.callback = on_alarm, .name = "catnap"};
    return esp_timer_create(&args, &wake_alarm);
}

void catnap_alarm_set(struct esp_timer *alarm, int64_t at_us)
{
    if (esp_timer_is_active(alarm)) {
        const esp_err_t stopped = esp_timer_stop(alarm);
        /* It may have fired since we asked. */
        CATNAP_REPORT(stopped == ESP_ERR_INVALID_STATE ? ESP_OK : stopped);
    }
    if (at_us != CATNAP_NEVER) {
        const int64_t delay_us = at_us - esp_timer_get_time();
        CATNAP_REPORT(esp_timer_start_once(alarm, delay_us > 0 ? (uint64_t)delay_us : 0));
    }
}

void catnap_deadline_set(unsigned deadline, int64_t at_us)
{
    deadlines_us[deadline] = at_us;
    armed |= 1u << deadline;
    moved = true;
}

void catnap_deadline_after(unsigned deadline, int64_t delay_us)
{
    catnap_deadline_set(deadline, esp_timer_get_time() + delay_us);
}

int64_t catnap_deadline_at(unsigned deadline)
{
    return (armed & (1u << deadline)) != 0 ? deadlines_us[deadline] : CATNAP_NEVER;
}

void catnap_deadline_clear(unsigned deadline)
{
    if ((armed & (1u << deadline)) != 0) {
        armed &= ~(1u << deadline);
        moved = true;
    }
}

/* Of equal deadlines, the lowest number comes first. */
static int64_t earliest(unsigned *deadline)
{
    int64_t at_us = CATNAP_NEVER;
    for (uint32_t left = armed; left != 0; left &= left - 1) {
        const unsigned i = (unsigned)__builtin_ctz(left);
        if (deadlines_us[i] < at_us) {
            at_us = deadlines_us[i];
            *deadline = i;
        }
    }
    return at_us;
}

bool catnap_deadline_take(unsigned *deadline, int64_t *due_us)
{
    moved = true; /* the alarm has fired, so it needs setting again */
    *due_us = earliest(deadline);
    if (*due_us > esp_timer_get_time()) {
        return false;
    }
    catnap_deadline_clear(*deadline);
    return true;
}

void catnap_deadlines_apply(void)
{
    if (moved) {
        unsigned deadline = 0;
        moved = false;
        catnap_alarm_set(wake_alarm, earliest(&deadline));
    }
}
