#include "link.h"

#include <inttypes.h>

#include "esp_log.h"
#include "exchange.h"
#include "leds.h"
#include "link/inbox.h"
#include "link/station.h"
#include "outbox.h"
#include "pacing.h"

static const char TAG[] = "link";

static struct {
    bool radio_up;
    uint32_t dropped;
    uint32_t dropped_logged;
} state;

static void track_radio(uint32_t reasons)
{
    const bool up = catnap_radio_ready();
    if (up && !state.radio_up && catnap_radio_peer_count() == 0) {
        ESP_LOGW(TAG, "not paired with a tower, so input goes nowhere: run catnap pair");
    }
    state.radio_up = up;
    /* The radio can restart, on another channel, between two steps. Feedback may have been missed.
     */
    if (!up || (reasons & STATION_CHANGED) != 0) {
        pacing_restart();
    }
}

static void read_statuses(int64_t now_us)
{
    for (unsigned i = 0; i < INBOX_SLOTS && inbox_peek() != NULL; i++) {
        const inbox_frame_t *frame = inbox_peek();
        status_t status;
        if (frame->peer == TOWER_PEER && frame_read_status(&status, frame->bytes, frame->size)) {
            leds_set_feedback(status.feedback, now_us);
            exchange_take(&status);
        }
        inbox_remove();
    }
}

/* One line for a burst, once it is over. */
static void drop_stale_input(int64_t now_us)
{
    const unsigned dropped = outbox_expire(now_us);
    if (dropped > 0) {
        state.dropped += dropped;
        pacing_request_report();
    }
    if (state.dropped != state.dropped_logged && outbox_is_empty()) {
        ESP_LOGW(TAG, "dropped %" PRIu32 " inputs that found no tower (%" PRIu32 " since boot)",
                 state.dropped - state.dropped_logged, state.dropped);
        state.dropped_logged = state.dropped;
    }
}

/* Returns when it next has work. */
static int64_t run_exchange(int64_t now_us)
{
    const bool can_send = state.radio_up && catnap_radio_peer_count() > 0;
    if (can_send && !exchange_is_open() && now_us >= pacing_due_us()) {
        exchange_begin(now_us);
    }
    if (exchange_is_open()) {
        return exchange_timeout_us();
    }
    return can_send ? pacing_due_us() : NEVER;
}

static void step(uint32_t reasons)
{
    const int64_t now_us = esp_timer_get_time();
    pacing_notice_input();
    read_statuses(now_us);
    exchange_advance(reasons, now_us);
    track_radio(reasons);
    drop_stale_input(now_us);
    const int64_t exchange_us = run_exchange(now_us);
    station_set_deadline(earlier(earlier(exchange_us, outbox_expiry_us()), leds_show(now_us)));
}

/* Input waits for 2 s at most, so this cannot keep the chip up for long. */
static bool may_sleep(catnap_sleep_plan_t *plan)
{
    (void)plan;
    return outbox_is_empty();
}

esp_err_t link_start(void)
{
    leds_open();
    return station_start("link", step, may_sleep);
}

bool link_report(input_t input, int64_t now_us)
{
    const bool queued = outbox_put(input, now_us);
    station_wake();
    return queued;
}
