#include "tower.h"

#include <inttypes.h>

#include "esp_log.h"
#include "keymap.h"
#include "link/inbox.h"
#include "link/station.h"
#include "replies.h"
#include "roster.h"

/* catnap passes on a frame from another device's policy behind two bytes, the first of them 0. */
#define POLICY_FRAME_PREFIX 2
#define POLICY_FRAME_BYTES  64

static const char TAG[] = "tower";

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
            replies_answer(frame->peer);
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

static void step(uint32_t reasons)
{
    const int64_t now_us = esp_timer_get_time();
    read_frames(now_us);
    const int64_t silence_us = roster_expire(now_us, keymap_handle);
    replies_set_feedback(keymap_feedback(), now_us);
    station_set_deadline(earlier(silence_us, replies_send(reasons, now_us)));
}

esp_err_t tower_start(void)
{
    return station_start("tower", step, NULL);
}
