/* components/esp_timer/src/esp_timer.c. The model runs sim_run_timer() when the soonest is due. */
#include "esp_timer.h"

#include <math.h>

#include "esp_system.h"

#include "model.h"

#define MAX_TIMERS 16

/* esp_timer_impl_get_min_period_us(). */
#define MIN_PERIOD_US 50u

/* Code takes no time here, so a loop that waits for the clock would never end. */
#define MAX_CLOCK_READS 1000000u

struct esp_timer {
    esp_timer_cb_t callback;
    void *argument;
    double due_us; /* infinite while it is stopped */
    double period_us;
};

static struct esp_timer timers[MAX_TIMERS];
static unsigned count;
static struct esp_timer *soonest;

static void find_soonest(void)
{
    soonest = timers;
    for (unsigned i = 1; i < count; i++) {
        soonest = timers[i].due_us < soonest->due_us ? &timers[i] : soonest;
    }
    sim_shared.next_timer_us = soonest->due_us;
}

static bool is_running(const struct esp_timer *timer)
{
    return isfinite(timer->due_us);
}

static esp_err_t start(const char *call, esp_timer_handle_t timer, uint64_t us, bool repeats)
{
    if (timer == NULL) {
        return sim_reject(ESP_ERR_INVALID_ARG, call, "there is no such timer");
    }
    if (is_running(timer)) {
        return sim_reject(ESP_ERR_INVALID_STATE, call, "it is already running");
    }
    timer->due_us = sim_shared.now_us + (double)us;
    timer->period_us = repeats ? (double)us : 0;
    find_soonest();
    return ESP_OK;
}

int64_t esp_timer_get_time(void)
{
    SIM_CALLED();
    if (++sim_shared.clock_reads > MAX_CLOCK_READS) {
        sim_clock_polled();
    }
    return (int64_t)sim_shared.now_us;
}

esp_err_t esp_timer_create(const esp_timer_create_args_t *create_args,
                           esp_timer_handle_t *out_handle)
{
    SIM_CALLED();
    if (create_args == NULL || create_args->callback == NULL || out_handle == NULL) {
        return sim_reject(ESP_ERR_INVALID_ARG, __func__, "a NULL argument");
    }
    if (create_args->skip_unhandled_events || count == MAX_TIMERS) {
        esp_system_abort("skip_unhandled_events, and more than 16 timers, are not modelled");
    }
    timers[count] = (struct esp_timer){create_args->callback, create_args->arg, INFINITY, 0};
    *out_handle = &timers[count++];
    return ESP_OK;
}

esp_err_t esp_timer_start_once(esp_timer_handle_t timer, uint64_t timeout_us)
{
    SIM_CALLED();
    return start(__func__, timer, timeout_us, false);
}

esp_err_t esp_timer_start_periodic(esp_timer_handle_t timer, uint64_t period)
{
    SIM_CALLED();
    return start(__func__, timer, period > MIN_PERIOD_US ? period : MIN_PERIOD_US, true);
}

esp_err_t esp_timer_stop(esp_timer_handle_t timer)
{
    SIM_CALLED();
    if (timer == NULL) {
        return sim_reject(ESP_ERR_INVALID_ARG, __func__, "there is no such timer");
    }
    /* A timer may fire just before it is stopped, so this is an answer and no breach. */
    if (!is_running(timer)) {
        return ESP_ERR_INVALID_STATE;
    }
    timer->due_us = INFINITY;
    find_soonest();
    return ESP_OK;
}

bool esp_timer_is_active(esp_timer_handle_t timer)
{
    SIM_CALLED();
    return timer != NULL && is_running(timer);
}

/* A periodic timer makes up for the periods that it missed. */
EXPORT(sim_run_timer) void sim_run_timer(void)
{
    struct esp_timer *timer = soonest;
    if (timer->due_us <= sim_shared.now_us) {
        timer->due_us = timer->period_us > 0 ? timer->due_us + timer->period_us : INFINITY;
        find_soonest();
        timer->callback(timer->argument);
    }
}
