/* Routes messages, and keeps the chip and the radio up for as long as someone is talking. */
#include "update.h"

#include <string.h>

#include "esp_mac.h"
#include "esp_timer.h"

#include "../check.h"
#include "../deadlines.h"
#include "../radio.h"
#include "answer.h"
#include "choice.h"
#include "command.h"
#include "transport.h"

/* How long after a message the next one is waited for. */
#define USB_LINGER_US     CATNAP_MS(100)
#define RADIO_LINGER_US   CATNAP_MS(600)
#define GATEWAY_LINGER_US CATNAP_MS(2000)

/* Anyone can ask by radio. So askers keep the receiver on for one part in ten of the time at most,
 * once they have used up the first 10 s. A signed transfer is not rationed. */
#define RATION         10
#define RATION_DEBT_US (RATION * CATNAP_MS(10000))

#define MAX_CHANNEL 13

static uint8_t own_address[CATNAP_ADDRESS_SIZE];
static int64_t awake_until_us;
static int64_t listen_until_us;
static int64_t debt_until_us;
static int64_t relay_until_us;
static uint8_t relay_channel;

static int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* The sooner of two times, leaving out `at_us` if it has passed. */
static int64_t sooner(int64_t next_us, int64_t at_us, int64_t now_us)
{
    return at_us > now_us && at_us < next_us ? at_us : next_us;
}

esp_err_t catnap_update_init(catnap_cause_t boot)
{
    catnap_choice_init(boot);
    CATNAP_TRY(esp_read_mac(own_address, ESP_MAC_WIFI_STA));
    return catnap_transport_init();
}

static void listen_a_while(int64_t now_us)
{
    const int64_t until_us = now_us + RADIO_LINGER_US;
    if (debt_until_us - now_us < RATION_DEBT_US) {
        const int64_t added_us = until_us - later(listen_until_us, now_us);
        debt_until_us = later(debt_until_us, now_us) + RATION * added_us;
        listen_until_us = until_us;
    }
}

static void route(const catnap_message_t *message, bool by_radio, int64_t now_us)
{
    static const uint8_t on_the_cable[CATNAP_ADDRESS_SIZE];
    const catnap_wire_header_t *header = &message->header;
    if ((header->kind & CATNAP_WIRE_REPLY) != 0) {
        if (by_radio && now_us < relay_until_us) {
            catnap_transport_send(false, message);
        }
    } else if (memcmp(header->device, own_address, CATNAP_ADDRESS_SIZE) == 0 ||
               (!by_radio && memcmp(header->device, on_the_cable, CATNAP_ADDRESS_SIZE) == 0)) {
        catnap_message_t reply;
        catnap_answer(message, by_radio, &reply);
        catnap_transport_send(by_radio, &reply);
        if (by_radio) {
            listen_a_while(now_us);
        } else {
            awake_until_us = now_us + USB_LINGER_US;
        }
    } else if (!by_radio && header->channel <= MAX_CHANNEL) {
        relay_until_us = now_us + GATEWAY_LINGER_US;
        relay_channel = header->channel;
        catnap_transport_send(true, message);
    }
}

void catnap_update_step(void)
{
    int64_t now_us = esp_timer_get_time();
    catnap_message_t message;
    if (catnap_transport_take(false, &message)) {
        route(&message, false, now_us);
    }
    if (catnap_transport_take(true, &message)) {
        route(&message, true, now_us);
    }

    const bool was_running = catnap_command_is_running();
    const bool by_radio = catnap_command_needs_radio();
    int64_t next_us = catnap_command_step(now_us);
    now_us = esp_timer_get_time(); /* flash may have taken a while */
    if (was_running && !catnap_command_is_running()) {
        /* The sender has yet to hear how it went, whatever the new policy wants. */
        awake_until_us = now_us + USB_LINGER_US;
        listen_until_us = by_radio ? now_us + RADIO_LINGER_US : listen_until_us;
    }

    const bool relaying = now_us < relay_until_us;
    catnap_radio_hold(relaying || now_us < listen_until_us || catnap_command_needs_radio(),
                      relaying ? relay_channel : 0);

    next_us = sooner(next_us, catnap_choice_step(now_us), now_us);
    next_us = sooner(next_us, awake_until_us, now_us);
    next_us = sooner(next_us, listen_until_us, now_us);
    next_us = sooner(next_us, relay_until_us, now_us);
    if (next_us == CATNAP_NEVER) {
        catnap_deadline_clear(CATNAP_DEADLINE_UPDATE);
    } else {
        catnap_deadline_set(CATNAP_DEADLINE_UPDATE, next_us);
    }
}

bool catnap_update_ready_to_sleep(void)
{
    const int64_t until_us = later(awake_until_us, later(listen_until_us, relay_until_us));
    /* A policy that reaches deep sleep in good order has passed its trial. */
    return esp_timer_get_time() >= until_us && !catnap_command_is_running() &&
           catnap_choice_confirm();
}
