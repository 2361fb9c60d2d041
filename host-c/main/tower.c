#include "tower.h"

#include <inttypes.h>

#include "esp_check.h"
#include "esp_log.h"
#include "inbox.h"
#include "keymap.h"
#include "loop.h"
#include "roster.h"

/* A keyboard whose receiver is off misses them all, and asks for itself. */
#define NEWS_TRIES      4
#define NEWS_RETRY_US   (20 * US_PER_MS)
#define SENT_TIMEOUT_US (200 * US_PER_MS) /* only if the radio never reports back */

/* catnap passes on a frame from another device's policy behind these two bytes. */
#define POLICY_FRAME_PREFIX 2
#define POLICY_FRAME_BYTES  64

enum {
    WAKE_NEWS = 0x02,
    WAKE_DELIVERED = 0x04,
    WAKE_UNDELIVERED = 0x08
};

/* The status that a peer is owed. */
typedef struct {
    unsigned tries;
    int64_t due_us;
} debt_t;

static const char TAG[] = "tower";
static loop_t loop;

static struct {
    debt_t debts[CATNAP_MAX_PEERS];
    feedback_t feedback;
    bool sending;
    unsigned sending_to;
    bool superseded; /* that peer is owed a newer status than the one on the air */
    int64_t timeout_us;
} state;

static void owe(unsigned peer, unsigned tries, int64_t due_us)
{
    debt_t *debt = &state.debts[peer];
    debt->due_us = debt->tries > 0 ? earlier(debt->due_us, due_us) : due_us;
    debt->tries = tries > debt->tries ? tries : debt->tries;
    state.superseded = state.superseded || peer == state.sending_to;
}

static void print_policy_frame(const inbox_frame_t *frame)
{
    static const char DIGITS[] = "0123456789abcdef";
    char hex[2 * POLICY_FRAME_BYTES + 1] = {0};
    for (size_t i = 0; i < POLICY_FRAME_BYTES && POLICY_FRAME_PREFIX + i < frame->size; i++) {
        hex[2 * i] = DIGITS[frame->bytes[POLICY_FRAME_PREFIX + i] >> 4];
        hex[2 * i + 1] = DIGITS[frame->bytes[POLICY_FRAME_PREFIX + i] & 15];
    }
    ESP_LOGI(TAG, "%u data %s", (unsigned)frame->peer, hex);
}

static void read_frames(int64_t now_us)
{
    for (unsigned i = 0; i < INBOX_SLOTS && inbox_peek() != NULL; i++) {
        const inbox_frame_t *frame = inbox_peek();
        report_t report;
        if (frame_read_report(&report, frame->bytes, frame->size)) {
            roster_accept(frame->peer, &report, now_us, keymap_handle);
            /* Answers go ahead of news: someone's receiver is on for them. */
            owe(frame->peer, 1, 0);
        } else if (frame->size >= POLICY_FRAME_PREFIX && frame->bytes[0] == 0) {
            print_policy_frame(frame);
        } else {
            ESP_LOGW(TAG, "peer %u speaks another version of the link", (unsigned)frame->peer);
        }
        inbox_remove();
    }
    const uint32_t overflows = inbox_take_overflows();
    if (overflows > 0) {
        ESP_LOGW(TAG, "%" PRIu32 " frames found no room", overflows);
    }
}

static void spread_news(int64_t now_us)
{
    const feedback_t feedback = keymap_feedback();
    if (feedback.has_layer == state.feedback.has_layer && feedback.layer == state.feedback.layer &&
        feedback.caps_lock == state.feedback.caps_lock) {
        return;
    }
    state.feedback = feedback;
    for (unsigned peer = 0; peer < catnap_radio_peer_count(); peer++) {
        owe(peer, NEWS_TRIES, now_us);
    }
}

static void finish_sending(uint32_t reasons, int64_t now_us)
{
    if (!state.sending ||
        ((reasons & (WAKE_DELIVERED | WAKE_UNDELIVERED)) == 0 && now_us < state.timeout_us)) {
        return;
    }
    state.sending = false;
    if ((reasons & WAKE_DELIVERED) != 0 && !state.superseded) {
        state.debts[state.sending_to].tries = 0;
    }
}

static int64_t due_us(unsigned peer)
{
    return state.debts[peer].tries > 0 ? state.debts[peer].due_us : NEVER;
}

static unsigned most_urgent_peer(void)
{
    unsigned urgent = 0;
    for (unsigned peer = 1; peer < CATNAP_MAX_PEERS; peer++) {
        urgent = due_us(peer) < due_us(urgent) ? peer : urgent;
    }
    return urgent;
}

static void send_status(unsigned peer, int64_t now_us)
{
    status_t status = {.feedback = state.feedback};
    uint8_t bytes[CATNAP_RADIO_MAX_BYTES];
    roster_describe(peer, &status);
    state.debts[peer].tries--;
    state.debts[peer].due_us = now_us + NEWS_RETRY_US;
    state.sending_to = peer;
    state.superseded = false;
    state.timeout_us = now_us + SENT_TIMEOUT_US;
    state.sending = catnap_radio_send(peer, bytes, frame_write_status(bytes, &status)) == ESP_OK;
}

/* Returns when it next has work. */
static int64_t pay_debts(int64_t now_us)
{
    if (!catnap_radio_ready()) {
        state.sending = false;
        return NEVER;
    }
    if (!state.sending && now_us >= due_us(most_urgent_peer())) {
        send_status(most_urgent_peer(), now_us);
    }
    return state.sending ? state.timeout_us : due_us(most_urgent_peer());
}

static void step(uint32_t reasons)
{
    const int64_t now_us = esp_timer_get_time();
    finish_sending(reasons, now_us);
    read_frames(now_us);
    const int64_t silence_us = roster_expire(now_us, keymap_handle);
    spread_news(now_us);
    loop_set_deadline(&loop, earlier(silence_us, pay_debts(now_us)));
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

esp_err_t tower_start(void)
{
    static const catnap_task_config_t task = {
        .name = "tower",
        .stack_bytes = 4096,
        .priority = 9,
        .step = step,
    };
    static const catnap_hooks_t hooks = {
        .changed = on_changed,
        .received = on_received,
        .sent = on_sent,
    };
    ESP_RETURN_ON_ERROR(loop_start(&loop, &task), TAG, "no task");
    return catnap_add_hooks(&hooks);
}
