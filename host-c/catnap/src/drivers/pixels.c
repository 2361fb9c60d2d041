#include "pixels.h"

#include <stdatomic.h>
#include <string.h>

#include "driver/rmt_tx.h"
#include "esp_rom_sys.h"
#include "esp_timer.h"

#include "base/board.h"
#include "base/deadlines.h"
#include "base/errors.h"
#include "base/events.h"
#include "drivers/gpio.h"

#define RESOLUTION_HZ 10000000u
#define SHORT_TICKS   3 /* 0.3 us */
#define LONG_TICKS    9
#define BLOCK_SYMBOLS 48u

/* The low time that ends a frame. Newer pixels need 280 us. */
#define LATCH_US 300

#define SEND_TIMEOUT_MS 50

static const catnap_role_t *roles[CATNAP_MAX_OF_KIND];
static unsigned count;
static _Atomic uint32_t colours[CATNAP_MAX_OF_KIND];
static _Atomic uint32_t stale;

static rmt_channel_handle_t channel;
static rmt_encoder_handle_t encoder;
static uint8_t frame[CATNAP_MAX_OF_KIND * 3]; /* RMT reads it until the send is over */
static bool powered;
static int64_t ready_at_us;

void catnap_pixels_init(void)
{
    count = catnap_board_collect(CATNAP_ROLE_PIXEL, roles, CATNAP_MAX_OF_KIND);
    /* Pixels that are always fed keep their colour through a reset. */
    powered = count > 0 && catnap_board_supply(roles[0]) == NULL;
    atomic_store(&stale, count > 0);
}

/* In the first step of catnap's task, and not in app_main: the channel's interrupt goes to the core
 * that makes it, and rmt_disable() fails while that interrupt is running on another. */
static esp_err_t open_channel(void)
{
    const rmt_tx_channel_config_t channel_config = {
        .gpio_num = roles[0]->gpio,
        .clk_src = RMT_CLK_SRC_DEFAULT,
        .resolution_hz = RESOLUTION_HZ,
        /* Up to three pixels then need no refill, which Wi-Fi's interrupts could delay. */
        .mem_block_symbols = count == 1 ? BLOCK_SYMBOLS : 2 * BLOCK_SYMBOLS,
        .trans_queue_depth = 1,
    };
    const rmt_bytes_encoder_config_t encoder_config = {
        .bit0 = {.level0 = 1, .duration0 = SHORT_TICKS, .level1 = 0, .duration1 = LONG_TICKS},
        .bit1 = {.level0 = 1, .duration0 = LONG_TICKS, .level1 = 0, .duration1 = SHORT_TICKS},
        .flags.msb_first = 1,
    };
    CATNAP_TRY(rmt_new_tx_channel(&channel_config, &channel));
    return rmt_new_bytes_encoder(&encoder_config, &encoder);
}

void catnap_pixel_set(const catnap_role_t *pixel, uint32_t rgb)
{
    if (pixel == NULL || pixel->kind != CATNAP_ROLE_PIXEL || pixel->index >= CATNAP_MAX_OF_KIND) {
        return;
    }
    rgb &= 0xffffffu;
    if (atomic_exchange(&colours[pixel->index], rgb) != rgb && atomic_exchange(&stale, 1) == 0) {
        catnap_notify(CATNAP_NOTIFY_APPLY);
    }
}

void catnap_pixels_off(void)
{
    for (unsigned i = 0; i < count; i++) {
        catnap_pixel_set(roles[i], 0);
    }
}

/* An enabled channel holds a lock against light sleep, so it is enabled only to send. */
static esp_err_t send_frame(void)
{
    const rmt_transmit_config_t config = {.flags.queue_nonblocking = 1};
    const int64_t early_us = ready_at_us - esp_timer_get_time();
    if (early_us > 0) {
        esp_rom_delay_us((uint32_t)early_us);
    }
    CATNAP_TRY(rmt_enable(channel));
    esp_err_t err = rmt_transmit(channel, encoder, frame, (size_t)count * 3, &config);
    if (err == ESP_OK) {
        err = rmt_tx_wait_all_done(channel, SEND_TIMEOUT_MS);
    }
    ready_at_us = esp_timer_get_time() + LATCH_US;
    CATNAP_TRY(rmt_disable(channel));
    return err;
}

static void go_dark(void)
{
    if (!powered) {
        return;
    }
    /* The supply may stay on for something else, or have no switch. */
    memset(frame, 0, sizeof(frame));
    CATNAP_REPORT(send_frame());
    /* A dark pixel still draws about half a milliamp. */
    catnap_supply_use(CATNAP_SUPPLY_PIXELS, NULL);
    powered = false;
}

void catnap_pixels_blank(void)
{
    go_dark();
    atomic_store(&stale, count > 0);
}

/* Returns whether any pixel is lit. */
static bool fill_frame(void)
{
    uint32_t lit = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t rgb = atomic_load(&colours[i]);
        frame[3 * i] = (uint8_t)(rgb >> 8);
        frame[3 * i + 1] = (uint8_t)(rgb >> 16);
        frame[3 * i + 2] = (uint8_t)rgb;
        lit |= rgb;
    }
    return lit != 0;
}

void catnap_pixels_apply(void)
{
    if (atomic_exchange(&stale, 0) == 0) {
        return;
    }
    if (channel == NULL && !CATNAP_OK(open_channel())) {
        return;
    }
    if (!fill_frame()) {
        go_dark();
        return;
    }
    if (!powered) {
        catnap_supply_use(CATNAP_SUPPLY_PIXELS, roles[0]);
        powered = true;
        ready_at_us = esp_timer_get_time() + LATCH_US + roles[0]->settle_us;
    }
    if (ready_at_us - esp_timer_get_time() > LATCH_US) {
        atomic_store(&stale, 1);
        catnap_deadline_set(CATNAP_DEADLINE_PIXELS, ready_at_us);
        return;
    }
    CATNAP_REPORT(send_frame());
}
