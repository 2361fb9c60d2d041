#include "leds.h"

#include "link/loop.h"
#include "published.h"

#define WHITE          0xffffffu
#define HALF_BREATH_US (1500 * US_PER_MS)
/* Each step of a breath wakes the chip, so there are no more than the eye needs. */
#define MAX_STEPS 32u

/* Layers from 1 on take these in turn. */
static const uint32_t COLOURS[] = {0x0000ff, 0x00ff00, 0xff0000, 0xffff00,
                                   0xff00ff, 0x00ffff, 0xff8000};

static const catnap_role_t *led0;
static const catnap_role_t *led1;
static feedback_t feedback;
static int64_t caps_since_us;
static bool lit;

static const catnap_role_t *find_pixel(const char *name)
{
    const catnap_role_t *pixel = NULL;
    for (unsigned place = 0; place <= UINT8_MAX && pixel == NULL; place++) {
        pixel = catnap_board_find(CATNAP_ROLE_PIXEL, name, place);
    }
    return pixel;
}

void leds_open(void)
{
    led0 = find_pixel("led0");
    led1 = find_pixel("led1");
}

void leds_set_feedback(feedback_t next, int64_t now_us)
{
    if (next.caps_lock && !feedback.caps_lock) {
        caps_since_us = now_us;
    }
    feedback = next;
}

/* Shows the layer's colour with its brightest channel at `level`. */
static void paint(const catnap_role_t *pixel, uint32_t level)
{
    const bool coloured = feedback.has_layer && feedback.layer > 0;
    const uint32_t colour =
        coloured ? COLOURS[(feedback.layer - 1u) % (sizeof COLOURS / sizeof COLOURS[0])] : WHITE;
    uint32_t rgb = 0;
    for (unsigned shift = 0; shift < 24; shift += 8) {
        rgb |= ((colour >> shift & 0xffu) * level + 127) / 255 << shift;
    }
    if (pixel != NULL) {
        catnap_pixel_set(pixel, rgb);
    }
}

/* From dark up to `peak` and back, in even steps. Returns the time of the next. */
static int64_t breathe(uint32_t peak, int64_t now_us)
{
    const uint32_t steps = peak < MAX_STEPS ? peak : MAX_STEPS;
    const int64_t step_us = HALF_BREATH_US / steps;
    const int64_t taken = (now_us - caps_since_us) / step_us;
    const uint32_t phase = (uint32_t)(taken % (2 * (int64_t)steps));
    paint(led0, (phase <= steps ? phase : 2 * steps - phase) * peak / steps);
    return caps_since_us + (taken + 1) * step_us;
}

int64_t leds_show(int64_t now_us)
{
    const uint32_t percent = catnap_value_load(published.brightness);
    const uint32_t peak = percent < 100 ? (percent * 255 + 50) / 100 : 255;
    /* A policy that publishes no brightness keeps the pixels for itself. */
    if (peak == 0 && !lit) {
        return NEVER;
    }
    lit = peak > 0;
    paint(led1, feedback.has_layer && catnap_value_load(published.led1) != 0 ? peak : 0);
    if (feedback.caps_lock && peak > 0) {
        return breathe(peak, now_us);
    }
    paint(led0, peak);
    return NEVER;
}
