/* An input is fed in as it is, and then as messages: each a length byte and that many bytes. */
#include <string.h>

#include "drivers/settings.h"
#include "fake.h"
#include "rig.h"

#define USB_PACKET_BYTES 64
#define MAX_RADIO_BYTES  1470

/* No fuzzer guesses an address or a challenge, so a message with an odd id is given them. */
static void complete(catnap_message_t *message, catnap_challenge_t *in_use)
{
    if (message->header.kind == CATNAP_WIRE_COMMAND) {
        *in_use = rig_status().challenge;
        message->body.command.challenge = *in_use;
        /* The device remembers its verdict on a command, so a forged one must differ. */
        message->body.command.signature[0] = fake.bad_signatures;
    } else if (message->header.kind == CATNAP_WIRE_DATA) {
        message->body.data.ticket = in_use->ticket;
    }
    memcpy(message->header.device, in_use->device, CATNAP_ADDRESS_SIZE);
}

static void send_messages(bool by_radio, const uint8_t *data, size_t size)
{
    catnap_challenge_t challenge = rig_status().challenge;
    for (size_t at = 0; at < size && at + 1 + data[at] <= size; at += 1u + data[at]) {
        struct {
            catnap_message_t message;
            uint8_t excess[UINT8_MAX - CATNAP_WIRE_MAX_BYTES];
        } room = {0};
        uint8_t *bytes = (uint8_t *)&room + offsetof(catnap_message_t, header);
        memcpy(bytes, data + at + 1, data[at]);
        if (room.message.header.id % 2 == 1) {
            complete(&room.message, &challenge);
        }
        rig_send(by_radio, bytes, data[at]);
    }
    rig_rest();
}

void fuzz_serial(const uint8_t *data, size_t size)
{
    for (size_t at = 0; at < size; at += USB_PACKET_BYTES) {
        const size_t left = size - at;
        (void)fake_serial_input(data + at, left < USB_PACKET_BYTES ? left : USB_PACKET_BYTES);
        REQUIRE(fake_run(0));
    }
    send_messages(false, data, size);
}

void fuzz_radio(const uint8_t *data, size_t size)
{
    static const uint8_t stranger[6] = {2, 0, 0, 0, 0, 9};
    const catnap_wire_status_t before = rig_status();
    const int32_t setting = catnap_setting_value(0);
    const unsigned loads = rig_loads;

    fake.bad_signatures = true;
    if (size <= MAX_RADIO_BYTES) {
        fake_frame_input(stranger, size % 2 == 0, data, size);
    }
    send_messages(true, data, size);
    const catnap_wire_status_t after = rig_status();
    REQUIRE(memcmp(&after.challenge, &before.challenge, sizeof after.challenge) == 0);
    REQUIRE(rig_loads == loads && catnap_setting_value(0) == setting);

    fake.bad_signatures = false;
    send_messages(true, data, size);
    REQUIRE(rig_status().peer_count == 0);
}
