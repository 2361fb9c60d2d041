/* The ADC, PWM, pixels, the USB port and ESP-NOW. Every buffer is read, for a sanitizer to see. */
#include <string.h>

#include "driver/ledc.h"
#include "driver/rmt_tx.h"
#include "driver/usb_serial_jtag.h"
#include "esp_adc/adc_oneshot.h"
#include "esp_mac.h"
#include "esp_now.h"
#include "esp_pm.h"

#include "fake.h"

static uint8_t own_mac[ESP_NOW_ETH_ALEN] = {2, 0, 0, 0, 0, 1};
static uint8_t sink[ESP_NOW_MAX_DATA_LEN];
static void *const some_handle = sink;

static uint8_t serial[4096];
static size_t serial_used;
static size_t serial_room;

static esp_now_recv_cb_t on_received;
static esp_now_send_cb_t on_sent;
static unsigned sends_under_way;

esp_err_t adc_oneshot_io_to_channel(int io_num, adc_unit_t *unit_id, adc_channel_t *channel)
{
    *unit_id = ADC_UNIT_1;
    *channel = (adc_channel_t)(io_num % SOC_ADC_MAX_CHANNEL_NUM);
    return ESP_OK;
}

esp_err_t adc_oneshot_new_unit(const adc_oneshot_unit_init_cfg_t *init_config,
                               adc_oneshot_unit_handle_t *ret_unit)
{
    *ret_unit = some_handle;
    return ESP_OK;
}

esp_err_t adc_cali_create_scheme_curve_fitting(const adc_cali_curve_fitting_config_t *config,
                                               adc_cali_handle_t *ret_handle)
{
    *ret_handle = some_handle;
    return ESP_OK;
}

esp_err_t adc_oneshot_read(adc_oneshot_unit_handle_t handle, adc_channel_t chan, int *out_raw)
{
    *out_raw = fake.adc_mv;
    return ESP_OK;
}

esp_err_t adc_cali_raw_to_voltage(adc_cali_handle_t handle, int raw, int *voltage)
{
    *voltage = raw;
    return ESP_OK;
}

uint32_t ledc_find_suitable_duty_resolution(uint32_t src_clk_freq, uint32_t timer_freq)
{
    return 31u - (uint32_t)__builtin_clz(src_clk_freq / timer_freq);
}

esp_err_t esp_pm_lock_create(esp_pm_lock_type_t lock_type, int arg, const char *name,
                             esp_pm_lock_handle_t *out_handle)
{
    *out_handle = some_handle;
    return ESP_OK;
}

esp_err_t rmt_new_tx_channel(const rmt_tx_channel_config_t *config, rmt_channel_handle_t *ret_chan)
{
    *ret_chan = some_handle;
    return ESP_OK;
}

esp_err_t rmt_transmit(rmt_channel_handle_t tx_channel, rmt_encoder_handle_t encoder,
                       const void *payload, size_t payload_bytes,
                       const rmt_transmit_config_t *config)
{
    memcpy(sink, payload, payload_bytes);
    return ESP_OK;
}

esp_err_t usb_serial_jtag_driver_install(usb_serial_jtag_driver_config_t *config)
{
    serial_room = config->rx_buffer_size < sizeof(serial) ? config->rx_buffer_size : sizeof(serial);
    return ESP_OK;
}

bool usb_serial_jtag_is_driver_installed(void)
{
    return serial_room != 0;
}

bool usb_serial_jtag_is_connected(void)
{
    return fake.usb_host;
}

size_t fake_serial_input(const uint8_t *data, size_t size)
{
    const size_t taken = size < serial_room - serial_used ? size : serial_room - serial_used;
    memcpy(serial + serial_used, data, taken);
    serial_used += taken;
    fake_serial_wake();
    return taken;
}

int usb_serial_jtag_read_bytes(void *to, uint32_t room, uint32_t ticks)
{
    const size_t size = room < serial_used ? room : serial_used;
    fake_serial_wait();
    memcpy(to, serial, size);
    serial_used -= size;
    memmove(serial, serial + size, serial_used);
    return (int)size;
}

int usb_serial_jtag_write_bytes(const void *from, size_t size, uint32_t ticks)
{
    if (fake.on_serial != NULL) {
        fake.on_serial(from, size);
    }
    return (int)size;
}

esp_err_t esp_read_mac(uint8_t *mac, esp_mac_type_t type)
{
    memcpy(mac, own_mac, sizeof(own_mac));
    return ESP_OK;
}

esp_err_t esp_now_register_recv_cb(esp_now_recv_cb_t cb)
{
    on_received = cb;
    return ESP_OK;
}

esp_err_t esp_now_register_send_cb(esp_now_send_cb_t cb)
{
    on_sent = cb;
    return ESP_OK;
}

esp_err_t esp_now_deinit(void)
{
    on_received = NULL;
    on_sent = NULL;
    sends_under_way = 0;
    return ESP_OK;
}

esp_err_t esp_now_send(const uint8_t *peer_addr, const uint8_t *data, size_t len)
{
    if (on_sent == NULL || len > sizeof(sink)) {
        return on_sent == NULL ? ESP_ERR_ESPNOW_NOT_INIT : ESP_ERR_ESPNOW_ARG;
    }
    memcpy(sink, data, len);
    sends_under_way++;
    if (fake.on_frame != NULL) {
        fake.on_frame(peer_addr, data, len);
    }
    return ESP_OK;
}

bool fake_radio_callback(void)
{
    if (sends_under_way == 0) {
        return false;
    }
    sends_under_way--;
    const esp_now_send_info_t info = {.des_addr = own_mac, .src_addr = own_mac};
    on_sent(&info, fake.frames_lost ? ESP_NOW_SEND_FAIL : ESP_NOW_SEND_SUCCESS);
    return true;
}

void fake_frame_input(const uint8_t *mac, bool broadcast, const uint8_t *data, size_t size)
{
    uint8_t everyone[ESP_NOW_ETH_ALEN] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xff};
    const esp_now_recv_info_t info = {.src_addr = (uint8_t *)mac,
                                      .des_addr = broadcast ? everyone : own_mac};
    if (on_received != NULL) {
        on_received(&info, data, (int)size);
    }
}
