#include "timers.h"

#include "base/deadlines.h"
#include "runtime/policy.h"

static int64_t started_us[CATNAP_MAX_TIMERS];

static void schedule(unsigned timer, int32_t ms)
{
    const int64_t due_us = started_us[timer] + CATNAP_MS(ms);
    const int64_t earliest_us = catnap_policy_due_us();
    catnap_deadline_set(timer, due_us > earliest_us ? due_us : earliest_us);
}

void catnap_timer_start(unsigned timer, int32_t ms)
{
    started_us[timer] = catnap_policy_due_us();
    schedule(timer, ms);
}

void catnap_timer_change(unsigned timer, int32_t ms)
{
    if (catnap_deadline_at(timer) != CATNAP_NEVER) {
        schedule(timer, ms);
    }
}

void catnap_timer_stop(unsigned timer)
{
    catnap_deadline_clear(timer);
}
