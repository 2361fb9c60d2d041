#include "exchange.h"

#include "esp_log.h"
#include "esp_random.h"
#include "link/station.h"
#include "outbox.h"
#include "pacing.h"

#define REPLY_TIMEOUT_US (12 * US_PER_MS)

typedef enum {
    CLOSED,
    SENDING,
    AWAITING_REPLY
} phase_t;

static const char TAG[] = "link";

static struct {
    uint32_t session; /* 0 until the first report */
    phase_t phase;
    int64_t timeout_us;  /* of the phase */
    uint32_t report_end; /* the number after the report's last input */
    bool answered;       /* the status can overtake the radio's word that the report went out */
} exchange;

static void set_receiver(bool on)
{
    const esp_err_t result = catnap_radio_listen(on);
    if (result != ESP_OK && catnap_radio_ready()) {
        ESP_LOGW(TAG, "cannot switch the receiver: %s", esp_err_to_name(result));
    }
}

static void finish(int64_t now_us)
{
    set_receiver(false);
    exchange.phase = CLOSED;
    pacing_exchange_ended(exchange.answered, now_us);
}

void exchange_begin(int64_t now_us)
{
    set_receiver(true);
    /* Not at boot: esp_random() is truly random only while the radio runs. */
    if (exchange.session == 0) {
        exchange.session = esp_random() | 1u;
    }
    report_t report = {.session = exchange.session};
    outbox_describe(&report);
    exchange.phase = SENDING;
    exchange.timeout_us = now_us + STATION_SEND_TIMEOUT_US;
    exchange.report_end = report.first + report.count;
    exchange.answered = false;
    pacing_exchange_began(now_us);

    uint8_t bytes[CATNAP_RADIO_MAX_BYTES];
    if (catnap_radio_send(TOWER_PEER, bytes, frame_write_report(bytes, &report)) != ESP_OK) {
        finish(now_us);
    }
}

void exchange_take(const status_t *status)
{
    if (status->session != exchange.session) {
        /* The tower has restarted, and does not know what is held. */
        pacing_request_report();
    } else if (exchange.session != 0) {
        outbox_acknowledge(status->next);
        exchange.answered = exchange.answered || status->next == exchange.report_end;
    }
}

void exchange_advance(uint32_t reasons, int64_t now_us)
{
    if (exchange.phase == SENDING && (reasons & STATION_DELIVERED) != 0) {
        exchange.phase = AWAITING_REPLY;
        exchange.timeout_us = now_us + REPLY_TIMEOUT_US;
    }
    const bool lost = exchange.phase == SENDING && (reasons & STATION_UNDELIVERED) != 0;
    const bool complete = exchange.phase == AWAITING_REPLY && exchange.answered;
    if (lost || complete || (exchange_is_open() && now_us >= exchange.timeout_us)) {
        finish(now_us);
    }
}

bool exchange_is_open(void)
{
    return exchange.phase != CLOSED;
}

int64_t exchange_timeout_us(void)
{
    return exchange.timeout_us;
}
