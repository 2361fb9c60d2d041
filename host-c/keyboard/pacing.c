#include "pacing.h"

#include "esp_log.h"
#include "link/loop.h"
#include "outbox.h"
#include "published.h"

#define QUICK_RETRIES  8
#define QUICK_RETRY_US (8 * US_PER_MS)
#define MAX_DOUBLINGS  8
#define INPUT_RETRY_US (250 * US_PER_MS) /* the longest pause while input waits */
#define IDLE_RETRY_US  (1500 * US_PER_MS)

/* A tower lifts the keys of a keyboard that has been silent for five of these. */
#define KEEP_ALIVE_US (1000 * US_PER_MS)

/* Each input gets an exchange between these two times after it: late enough for a computer to have
 * changed a lock light, and early enough for that to show within 100 ms. */
#define REACTION_US  (60 * US_PER_MS)
#define FOLLOW_UP_US (85 * US_PER_MS)

static const char TAG[] = "link";

static struct {
    bool report_requested;
    bool out_of_reach;  /* as last logged */
    unsigned failures;  /* exchanges in a row */
    int64_t ended_us;   /* the last exchange */
    uint32_t noticed;   /* the number of the first input that has not been noticed */
    uint32_t follow_up; /* and of the first that has not been followed up */
} pacing;

void pacing_restart(void)
{
    pacing.report_requested = true;
    pacing.failures = 0;
}

void pacing_request_report(void)
{
    pacing.report_requested = true;
}

void pacing_notice_input(void)
{
    const uint32_t end = outbox_end();
    /* A lone input after a silence is worth the quick retries. Typing on in an outage is not. */
    if (end != pacing.noticed && outbox_first() == pacing.noticed) {
        pacing.failures = 0;
    }
    pacing.noticed = end;
    if (end - pacing.follow_up > OUTBOX_HISTORY) {
        pacing.follow_up = end - OUTBOX_HISTORY;
    }
}

void pacing_exchange_began(int64_t now_us)
{
    pacing.report_requested = false;
    while (pacing.follow_up != pacing.noticed &&
           outbox_made_us(pacing.follow_up) + REACTION_US <= now_us) {
        pacing.follow_up++;
    }
}

void pacing_exchange_ended(bool answered, int64_t now_us)
{
    pacing.ended_us = now_us;
    if (answered) {
        pacing.failures = 0;
    } else if (pacing.failures < QUICK_RETRIES + MAX_DOUBLINGS) {
        pacing.failures++;
    }
    if (answered && pacing.out_of_reach) {
        ESP_LOGI(TAG, "the tower answers again");
        pacing.out_of_reach = false;
    } else if (pacing.failures > QUICK_RETRIES && !pacing.out_of_reach) {
        ESP_LOGW(TAG, "the tower does not answer: check its power, channel and pairing");
        pacing.out_of_reach = true;
    }
}

static int64_t retry_us(void)
{
    const unsigned doublings =
        pacing.failures > QUICK_RETRIES ? pacing.failures - QUICK_RETRIES : 0;
    const int64_t longest_us = outbox_is_empty() ? IDLE_RETRY_US : INPUT_RETRY_US;
    return pacing.ended_us + earlier(QUICK_RETRY_US << doublings, longest_us);
}

/* With the receiver always on, the policy publishes 0 and nothing polls. */
static int64_t next_poll_us(void)
{
    const uint32_t poll_ms = catnap_value_load(published.poll_ms);
    if (poll_ms == 0) {
        return NEVER;
    }
    const int64_t poll_us = pacing.ended_us + poll_ms * US_PER_MS;
    if (pacing.follow_up == pacing.noticed) {
        return poll_us;
    }
    return earlier(poll_us, outbox_made_us(pacing.follow_up) + FOLLOW_UP_US);
}

int64_t pacing_due_us(void)
{
    if (pacing.failures > 0) {
        return retry_us();
    }
    if (pacing.report_requested || !outbox_is_empty()) {
        return AT_ONCE;
    }
    const bool held = outbox_leaves_input_held();
    return earlier(held ? pacing.ended_us + KEEP_ALIVE_US : NEVER, next_poll_us());
}
