/* Routes messages: to this device, on by radio as a gateway, or back to the computer. */
#include "update.h"

#include <string.h>

#include "esp_mac.h"
#include "esp_timer.h"

#include "base/deadlines.h"
#include "base/errors.h"
#include "base/options.h"
#include "update/answer.h"
#include "update/command.h"
#include "update/listening.h"
#include "update/selection.h"
#include "update/transport.h"
#include "update/trial.h"

static uint8_t own_address[CATNAP_ADDRESS_SIZE];

const catnap_policy_source_t catnap_update_source = {
    .image = catnap_selection_image,
    .loaded = catnap_trial_loaded,
    .fall_back = catnap_selection_fall_back,
};

esp_err_t catnap_update_init(catnap_cause_t boot)
{
    catnap_selection_init(boot);
    CATNAP_TRY(esp_read_mac(own_address, ESP_MAC_WIFI_STA));
    return catnap_transport_init();
}

static bool is_for_us(const catnap_wire_header_t *header, bool by_radio)
{
    static const uint8_t on_the_cable[CATNAP_ADDRESS_SIZE];
    return memcmp(header->device, own_address, CATNAP_ADDRESS_SIZE) == 0 ||
           (!by_radio && memcmp(header->device, on_the_cable, CATNAP_ADDRESS_SIZE) == 0);
}

static void route(bool by_radio, int64_t now_us)
{
    catnap_message_t message;
    if (!catnap_transport_take(by_radio, &message)) {
        return;
    }
    if ((message.header.kind & CATNAP_WIRE_REPLY) != 0) {
        if (by_radio && catnap_listening_is_relaying(now_us)) {
            catnap_transport_send(false, &message);
        }
    } else if (is_for_us(&message.header, by_radio)) {
        catnap_message_t reply;
        catnap_answer(&message, by_radio, &reply);
        catnap_transport_send(by_radio, &reply);
        catnap_listening_asked(by_radio, now_us);
    } else if (CATNAP_HAS_RADIO && !by_radio && message.header.channel <= CATNAP_MAX_CHANNEL) {
        catnap_listening_relayed(message.header.channel, now_us);
        catnap_transport_send(true, &message);
    }
}

static int64_t sooner(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

void catnap_update_step(void)
{
    int64_t now_us = esp_timer_get_time();
    route(false, now_us);
    if (CATNAP_HAS_RADIO) {
        route(true, now_us);
    }
    int64_t next_us = catnap_command_step(now_us);
    next_us = sooner(next_us, catnap_trial_step(now_us));
    now_us = esp_timer_get_time(); /* flash may have taken a while */
    const int64_t due_us =
        sooner(next_us, catnap_listening_step(catnap_command_needs_radio(), now_us));
    if (due_us == CATNAP_NEVER) {
        catnap_deadline_clear(CATNAP_DEADLINE_UPDATE);
    } else {
        catnap_deadline_set(CATNAP_DEADLINE_UPDATE, due_us);
    }
}

void catnap_update_work(void)
{
    catnap_command_verify();
}

bool catnap_update_allows_sleep(uint32_t sleep_ms)
{
    return !catnap_listening_holds_sleep(esp_timer_get_time()) && !catnap_command_holds_sleep() &&
           catnap_trial_allows_sleep(sleep_ms);
}
