#include "listening.h"

#include "base/cells.h"
#include "base/deadlines.h"
#include "base/options.h"
#include "drivers/radio/radio.h"

/* How long after a message the next one is waited for. */
#define USB_WAIT_US   CATNAP_MS(100)
#define RADIO_WAIT_US CATNAP_MS(600)
#define RELAY_WAIT_US CATNAP_MS(2000)

/* Anyone can ask by radio. So askers keep the receiver on for one part in ten of the time at most,
 * once they have used up the first 10 s. A signed transfer has no such limit. */
#define COST_FACTOR    10
#define MAX_BACKLOG_US (COST_FACTOR * CATNAP_MS(10000))

/* A receiver that is on demand opens this long to hear a caller, who repeats every 2 ms. */
#define LISTEN_WINDOW_US   CATNAP_MS(6)
#define LISTEN_INTERVAL_US CATNAP_MS(2000)

/* The chip stays awake, listens, relays or leaves its receiver off until each of these times. */
enum {
    AWAKE,
    LISTEN,
    RELAY,
    NEXT_WINDOW,
    HOLD_COUNT
};
static int64_t until_us[HOLD_COUNT];

/* Each moment of listening adds COST_FACTOR times itself to a backlog, which time works off. */
static int64_t backlog_until_us;
static uint8_t relay_channel;
static bool was_on_demand;

static int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

void catnap_listening_finished(bool by_radio, int64_t now_us)
{
    until_us[by_radio ? LISTEN : AWAKE] = now_us + (by_radio ? RADIO_WAIT_US : USB_WAIT_US);
}

void catnap_listening_asked(bool by_radio, int64_t now_us)
{
    if (by_radio) {
        if (backlog_until_us - now_us >= MAX_BACKLOG_US) {
            return;
        }
        const int64_t added_us = now_us + RADIO_WAIT_US - later(until_us[LISTEN], now_us);
        backlog_until_us = later(backlog_until_us, now_us) + COST_FACTOR * added_us;
    }
    catnap_listening_finished(by_radio, now_us);
}

void catnap_listening_relayed(uint8_t channel, int64_t now_us)
{
    until_us[RELAY] = now_us + RELAY_WAIT_US;
    relay_channel = channel;
}

bool catnap_listening_is_relaying(int64_t now_us)
{
    return now_us < until_us[RELAY];
}

/* It listens once as the radio comes up, which is the only time that a sensor can be reached. After
 * that it listens at intervals, unless the application opens the receiver to poll its peer. */
static void open_listen_window(int64_t now_us)
{
    const bool on_demand =
        catnap_radio_ready() && catnap_cell_load(CATNAP_CELL_RADIO) == CATNAP_RADIO_ON_DEMAND;
    const bool polls = catnap_cell_load(CATNAP_CELL_POLL_MS) != 0 && catnap_radio_peer_count() != 0;
    if (on_demand && (!was_on_demand || (!polls && now_us >= until_us[NEXT_WINDOW]))) {
        until_us[LISTEN] = later(until_us[LISTEN], now_us + LISTEN_WINDOW_US);
        until_us[NEXT_WINDOW] = now_us + LISTEN_INTERVAL_US;
    }
    if (!on_demand || polls) {
        until_us[NEXT_WINDOW] = 0;
    }
    was_on_demand = on_demand;
}

int64_t catnap_listening_step(bool transfer_by_radio, int64_t now_us)
{
    if (CATNAP_HAS_RADIO) {
        open_listen_window(now_us);
        const bool relaying = catnap_listening_is_relaying(now_us);
        catnap_radio_hold(relaying || transfer_by_radio || now_us < until_us[LISTEN],
                          relaying ? relay_channel : 0);
    }
    int64_t next_us = CATNAP_NEVER;
    for (unsigned i = 0; i < HOLD_COUNT; i++) {
        if (until_us[i] > now_us && until_us[i] < next_us) {
            next_us = until_us[i];
        }
    }
    return next_us;
}

bool catnap_listening_holds_sleep(int64_t now_us)
{
    return now_us < later(until_us[AWAKE], later(until_us[LISTEN], until_us[RELAY]));
}
