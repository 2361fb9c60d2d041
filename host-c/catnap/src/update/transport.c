#include "transport.h"

#include <stdatomic.h>
#include <string.h>

#include "driver/usb_serial_jtag.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"

#include "base/errors.h"
#include "base/events.h"
#include "base/options.h"
#include "base/task.h"
#include "drivers/radio/frames.h"
#include "update/framing.h"

#define READER_STACK_BYTES 2048
#define USB_PACKET_BYTES   64

/* The driver drops what does not fit, and its default of 256 is less than an escaped frame. */
#define USB_BUFFER_BYTES 512
_Static_assert(CATNAP_FRAME_MAX_BYTES <= USB_BUFFER_BYTES, "a write is all or nothing");

/* Its one writer owns `message` while `full` is 0, and catnap's task while it is 1. */
typedef struct {
    _Atomic uint32_t full;
    catnap_message_t message;
} mailbox_t;

static mailbox_t from_usb;
static mailbox_t from_radio;

static void post(mailbox_t *mailbox, const uint8_t *bytes, size_t size)
{
    if (size >= sizeof(catnap_wire_header_t) && size <= CATNAP_WIRE_MAX_BYTES &&
        atomic_load(&mailbox->full) == 0) {
        memcpy((uint8_t *)&mailbox->message + offsetof(catnap_message_t, header), bytes, size);
        mailbox->message.size = size;
        atomic_store(&mailbox->full, 1);
        catnap_notify(CATNAP_NOTIFY_UPDATE);
    }
}

/* In the Wi-Fi task. */
static void receive_by_radio(const uint8_t *data, size_t size)
{
    post(&from_radio, data, size);
}

/* Below catnap's task and on its core, so each message is taken before the next is read. */
static void read_usb(void *unused)
{
    static catnap_framing_reader_t reader;
    uint8_t packet[USB_PACKET_BYTES];
    int count = 0;
    (void)unused;
    while ((count = usb_serial_jtag_read_bytes(packet, sizeof packet, portMAX_DELAY)) > 0) {
        for (int i = 0; i < count; i++) {
            post(&from_usb, reader.bytes, catnap_framing_read(&reader, packet[i]));
        }
    }
}

esp_err_t catnap_transport_init(void)
{
    if (CATNAP_HAS_RADIO) {
        catnap_frames_on_update(receive_by_radio);
    }
    if (usb_serial_jtag_is_driver_installed()) {
        ESP_LOGW(CATNAP_TAG, "the application has the USB port: updates by radio only");
        return ESP_OK;
    }
    usb_serial_jtag_driver_config_t config = {
        .tx_buffer_size = USB_BUFFER_BYTES,
        .rx_buffer_size = USB_BUFFER_BYTES,
    };
    CATNAP_TRY(usb_serial_jtag_driver_install(&config));
    const BaseType_t made =
        xTaskCreatePinnedToCore(read_usb, "catnap usb", READER_STACK_BYTES, NULL,
                                CONFIG_CATNAP_TASK_PRIORITY - 1, NULL, CATNAP_CORE);
    return made == pdPASS ? ESP_OK : ESP_ERR_NO_MEM;
}

bool catnap_transport_take(bool by_radio, catnap_message_t *message)
{
    mailbox_t *mailbox = by_radio ? &from_radio : &from_usb;
    if (atomic_load(&mailbox->full) == 0) {
        return false;
    }
    *message = mailbox->message;
    atomic_store(&mailbox->full, 0);
    return true;
}

void catnap_transport_send(bool by_radio, const catnap_message_t *message)
{
    const uint8_t *bytes = (const uint8_t *)message + offsetof(catnap_message_t, header);
    if (CATNAP_HAS_RADIO && by_radio) {
        /* A broadcast needs no pairing. The header says whom it is for. */
        const esp_err_t err =
            catnap_frames_send(CATNAP_PORT_UPDATE, catnap_broadcast_mac, bytes, message->size);
        CATNAP_REPORT(err == ESP_ERR_NO_MEM || err == ESP_ERR_INVALID_STATE ? ESP_OK : err);
    } else {
        uint8_t frame[CATNAP_FRAME_MAX_BYTES];
        /* It fails only when the host has stopped reading, and then nobody wants the reply. */
        (void)usb_serial_jtag_write_bytes(frame, catnap_framing_write(frame, bytes, message->size),
                                          0);
    }
}
