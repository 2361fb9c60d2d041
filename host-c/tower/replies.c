#include "replies.h"

#include "link/station.h"
#include "roster.h"

/* A keyboard whose receiver is off misses them all, and asks for itself. */
#define FEEDBACK_TRIES    4
#define FEEDBACK_RETRY_US (20 * US_PER_MS)

typedef struct {
    unsigned tries;
    int64_t due_us;
} reply_t;

static reply_t replies[CATNAP_MAX_PEERS];
static feedback_t latest;

static struct {
    bool on_air;
    unsigned peer;
    bool superseded; /* a newer status waits for that peer */
    int64_t timeout_us;
} sending;

static int64_t due_us_of(unsigned peer)
{
    return replies[peer].tries > 0 ? replies[peer].due_us : NEVER;
}

static void schedule(unsigned peer, unsigned tries, int64_t due_us)
{
    replies[peer].due_us = earlier(due_us_of(peer), due_us);
    replies[peer].tries = tries > replies[peer].tries ? tries : replies[peer].tries;
    sending.superseded = sending.superseded || peer == sending.peer;
}

/* Answers go ahead of feedback, because someone's receiver is on for them. If one is lost, the
 * keyboard reports again. */
void replies_answer(unsigned peer)
{
    schedule(peer, 1, AT_ONCE);
}

void replies_set_feedback(feedback_t feedback, int64_t now_us)
{
    if (feedback.has_layer == latest.has_layer && feedback.layer == latest.layer &&
        feedback.caps_lock == latest.caps_lock) {
        return;
    }
    latest = feedback;
    for (unsigned peer = 0; peer < catnap_radio_peer_count(); peer++) {
        schedule(peer, FEEDBACK_TRIES, now_us);
    }
}

static void finish_sending(uint32_t reasons, int64_t now_us)
{
    if (sending.on_air && (reasons & STATION_DELIVERED) != 0 && !sending.superseded) {
        replies[sending.peer].tries = 0;
    }
    if ((reasons & (STATION_DELIVERED | STATION_UNDELIVERED)) != 0 ||
        now_us >= sending.timeout_us) {
        sending.on_air = false;
    }
}

static unsigned most_urgent_peer(void)
{
    unsigned urgent = 0;
    for (unsigned peer = 1; peer < CATNAP_MAX_PEERS; peer++) {
        urgent = due_us_of(peer) < due_us_of(urgent) ? peer : urgent;
    }
    return urgent;
}

static void send_status(unsigned peer, int64_t now_us)
{
    status_t status = {.feedback = latest};
    roster_describe(peer, &status);
    replies[peer].tries--;
    replies[peer].due_us = now_us + FEEDBACK_RETRY_US;

    uint8_t bytes[CATNAP_RADIO_MAX_BYTES];
    sending.peer = peer;
    sending.superseded = false;
    sending.timeout_us = now_us + STATION_SEND_TIMEOUT_US;
    sending.on_air = catnap_radio_send(peer, bytes, frame_write_status(bytes, &status)) == ESP_OK;
}

int64_t replies_send(uint32_t reasons, int64_t now_us)
{
    finish_sending(reasons, now_us);
    if (!catnap_radio_ready()) {
        return NEVER;
    }
    if (!sending.on_air && now_us >= due_us_of(most_urgent_peer())) {
        send_status(most_urgent_peer(), now_us);
    }
    return sending.on_air ? sending.timeout_us : due_us_of(most_urgent_peer());
}
