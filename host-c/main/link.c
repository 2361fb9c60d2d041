/*
 * One exchange at a time: a report of everything in the outbox, then the tower's status. The
 * receiver is on for the exchange only, unless the policy keeps it on.
 */
#include "link.h"

#include <inttypes.h>

#include "esp_check.h"
#include "esp_log.h"
#include "esp_random.h"
#include "inbox.h"
#include "leds.h"
#include "loop.h"
#include "outbox.h"

#define TOWER 0

#define SENT_TIMEOUT_US  (200 * US_PER_MS) /* only if the radio never reports back */
#define REPLY_TIMEOUT_US (12 * US_PER_MS)
#define QUICK_RETRIES    8
#define QUICK_RETRY_US   (8 * US_PER_MS)
#define INPUT_RETRY_US   (250 * US_PER_MS) /* the longest pause while input waits */
#define IDLE_RETRY_US    (1500 * US_PER_MS)
#define MAX_FAILURES     (QUICK_RETRIES + 8)
/* Time for a key to reach the computer and change a lock light, and for that to show in 100 ms. */
#define FOLLOW_UP_US (80 * US_PER_MS)
/* A tower lifts the keys of a keyboard that has been silent for five of these. */
#define KEEP_ALIVE_US (1000 * US_PER_MS)

enum {
    WAKE_NEWS = 0x02,
    WAKE_DELIVERED = 0x04,
    WAKE_UNDELIVERED = 0x08
};

typedef enum {
    RESTING,
    SENDING,
    AWAITING_REPLY
} phase_t;

static const char TAG[] = "link";
static loop_t loop;

static struct {
    bool radio_up;
    uint32_t session;
    phase_t phase;
    bool answered;        /* the status can overtake the radio's word that the report went out */
    uint32_t report_end;  /* the number after the last input of the latest report */
    uint32_t seen_end;    /* outbox_end() at the last step */
    bool owes_report;     /* even an empty one: the tower may be out of date */
    unsigned failures;    /* exchanges in a row */
    bool out_of_reach;    /* for the log */
    int64_t timeout_us;   /* of the phase */
    int64_t ended_us;     /* the last exchange */
    int64_t follow_up_us; /* when to ask for the feedback that a key may have caused */
    uint32_t dropped;
    uint32_t dropped_logged;
} state = {.follow_up_us = NEVER};

static void set_receiver(bool on)
{
    const esp_err_t result = catnap_radio_listen(on);
    if (result != ESP_OK && catnap_radio_ready()) {
        ESP_LOGW(TAG, "cannot switch the receiver: %s", esp_err_to_name(result));
    }
}

static void end_exchange(int64_t now_us)
{
    set_receiver(false);
    state.phase = RESTING;
    state.ended_us = now_us;
    state.owes_report = !state.answered;
    if (state.answered) {
        state.failures = 0;
    } else if (state.failures < MAX_FAILURES) {
        state.failures++;
    }
    if (state.answered && state.out_of_reach) {
        ESP_LOGI(TAG, "the tower answers again");
        state.out_of_reach = false;
    } else if (state.failures > QUICK_RETRIES && !state.out_of_reach) {
        ESP_LOGW(TAG, "the tower does not answer: check its power, channel and pairing");
        state.out_of_reach = true;
    }
}

static void begin_exchange(int64_t now_us)
{
    report_t report = {.session = state.session};
    uint8_t bytes[CATNAP_RADIO_MAX_BYTES];
    outbox_describe(&report);
    state.report_end = report.first + report.count;
    state.answered = false;
    state.phase = SENDING;
    state.timeout_us = now_us + SENT_TIMEOUT_US;
    if (now_us >= state.follow_up_us) {
        state.follow_up_us = NEVER;
    }
    set_receiver(true);
    if (catnap_radio_send(TOWER, bytes, frame_write_report(bytes, &report)) != ESP_OK) {
        end_exchange(now_us);
    }
}

static void advance_exchange(uint32_t reasons, int64_t now_us)
{
    if (state.phase == SENDING && (reasons & WAKE_DELIVERED) != 0) {
        state.phase = AWAITING_REPLY;
        state.timeout_us = now_us + REPLY_TIMEOUT_US;
    }
    const bool undelivered = state.phase == SENDING && (reasons & WAKE_UNDELIVERED) != 0;
    const bool complete = state.phase == AWAITING_REPLY && state.answered;
    if (undelivered || complete || (state.phase != RESTING && now_us >= state.timeout_us)) {
        end_exchange(now_us);
    }
}

static int64_t retry_pause_us(void)
{
    const unsigned doublings = state.failures > QUICK_RETRIES ? state.failures - QUICK_RETRIES : 0;
    return earlier(QUICK_RETRY_US << doublings, outbox_is_empty() ? IDLE_RETRY_US : INPUT_RETRY_US);
}

static int64_t next_exchange_us(void)
{
    if (!state.radio_up || catnap_radio_peer_count() == 0) {
        return NEVER;
    }
    if (state.failures > 0) {
        return state.ended_us + retry_pause_us();
    }
    if (state.owes_report || !outbox_is_empty()) {
        return 0;
    }
    int64_t due_us = outbox_leaves_input_held() ? state.ended_us + KEEP_ALIVE_US : NEVER;
    const uint32_t poll_ms = catnap_poll_interval_ms();
    if (poll_ms != 0) {
        due_us = earlier(due_us, earlier(state.follow_up_us, state.ended_us + poll_ms * US_PER_MS));
    }
    return due_us;
}

static void follow_radio(void)
{
    const bool up = catnap_radio_ready();
    if (up == state.radio_up) {
        return;
    }
    if (up && catnap_radio_peer_count() == 0) {
        ESP_LOGW(TAG, "not paired with a tower, so input goes nowhere: run catnap pair");
    }
    state.radio_up = up;
    state.phase = RESTING;
    state.failures = 0;
    state.owes_report = true;
    /* Not at boot: esp_random() is only truly random while the radio runs. 0 is no session. */
    if (up && state.session == 0) {
        state.session = esp_random() | 1u;
    }
}

static void read_statuses(int64_t now_us)
{
    for (unsigned i = 0; i < INBOX_SLOTS && inbox_peek() != NULL; i++) {
        const inbox_frame_t *frame = inbox_peek();
        status_t status;
        if (frame->peer == TOWER && frame_read_status(&status, frame->bytes, frame->size)) {
            leds_set_feedback(status.feedback, now_us);
            if (status.session == state.session) {
                outbox_acknowledge(status.next);
                state.answered = state.answered || status.next == state.report_end;
            }
        }
        inbox_remove();
    }
}

static void notice_input(int64_t now_us)
{
    const uint32_t end = outbox_end();
    if (end == state.seen_end) {
        return;
    }
    /* A lone input after a silence is worth the quick retries. Typing on in an outage is not. */
    if (outbox_first() == state.seen_end) {
        state.failures = 0;
    }
    state.seen_end = end;
    state.follow_up_us = now_us + FOLLOW_UP_US;
}

static void drop_stale_input(int64_t now_us)
{
    const unsigned dropped = outbox_expire(now_us);
    state.dropped += dropped;
    state.owes_report = state.owes_report || dropped > 0;
    if (state.dropped != state.dropped_logged && outbox_is_empty()) {
        ESP_LOGW(TAG, "dropped %" PRIu32 " inputs that found no tower (%" PRIu32 " since boot)",
                 state.dropped - state.dropped_logged, state.dropped);
        state.dropped_logged = state.dropped;
    }
}

static void step(uint32_t reasons)
{
    const int64_t now_us = esp_timer_get_time();
    follow_radio();
    notice_input(now_us);
    read_statuses(now_us);
    advance_exchange(reasons, now_us);
    drop_stale_input(now_us);
    if (state.phase == RESTING && now_us >= next_exchange_us()) {
        begin_exchange(now_us);
    }
    const int64_t due_us = state.phase == RESTING ? next_exchange_us() : state.timeout_us;
    loop_set_deadline(&loop, earlier(earlier(due_us, outbox_expiry_us()), leds_show(now_us)));
}

static void on_changed(void)
{
    loop_wake(&loop, WAKE_NEWS);
}

static void on_received(unsigned peer, const uint8_t *data, size_t size)
{
    inbox_put(peer, data, size);
    loop_wake(&loop, WAKE_NEWS);
}

static void on_sent(bool delivered)
{
    loop_wake(&loop, delivered ? WAKE_DELIVERED : WAKE_UNDELIVERED);
}

/* Input waits for 2 s at most, so this cannot keep the chip up for long. */
static bool may_sleep(catnap_sleep_plan_t *plan)
{
    (void)plan;
    return outbox_is_empty();
}

bool link_report(input_t input, int64_t now_us)
{
    const bool queued = outbox_put(input, now_us);
    loop_wake(&loop, WAKE_NEWS);
    return queued;
}

esp_err_t link_start(void)
{
    static const catnap_task_config_t task = {
        .name = "link",
        .stack_bytes = 4096,
        .priority = 9,
        .step = step,
    };
    static const catnap_hooks_t hooks = {
        .changed = on_changed,
        .before_sleep = may_sleep,
        .sleep_refused = on_changed,
        .received = on_received,
        .sent = on_sent,
    };
    leds_open();
    ESP_RETURN_ON_ERROR(loop_start(&loop, &task), TAG, "no task");
    return catnap_add_hooks(&hooks);
}
