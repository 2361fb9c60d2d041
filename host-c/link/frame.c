#include "frame.h"

#include "catnap.h"

#define VERSION 1
#define REPORT  1
#define STATUS  2

#define HAS_LAYER 0x01u
#define CAPS_LOCK 0x02u

/* Both frames begin alike. */
enum {
    AT_VERSION = 0,
    AT_KIND = 1,
    AT_SESSION = 2,
    AT_NUMBER = 6
};
enum {
    AT_STICK_X = 10,
    AT_STICK_Y,
    AT_HELD_COUNT,
    REPORT_HEADER_SIZE
};
enum {
    AT_FLAGS = 10,
    AT_LAYER,
    STATUS_SIZE
};
enum {
    INPUT_SIZE = 3
};

_Static_assert(REPORT_HEADER_SIZE + FRAME_MAX_HELD + FRAME_MAX_INPUTS * INPUT_SIZE <=
                   CATNAP_RADIO_MAX_BYTES,
               "the longest report fits a frame");

static void write_u32(uint8_t *bytes, uint32_t value)
{
    for (unsigned i = 0; i < 4; i++) {
        bytes[i] = (uint8_t)(value >> (8 * i));
    }
}

static uint32_t read_u32(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static void write_start(uint8_t *bytes, uint8_t kind, uint32_t session, uint32_t number)
{
    bytes[AT_VERSION] = VERSION;
    bytes[AT_KIND] = kind;
    write_u32(&bytes[AT_SESSION], session);
    write_u32(&bytes[AT_NUMBER], number);
}

static bool is_key(uint8_t kind)
{
    return kind == INPUT_PRESS || kind == INPUT_RELEASE;
}

static uint8_t write_held(uint8_t *bytes, const input_state_t *state)
{
    uint8_t count = 0;
    for (unsigned key = 0; key < INPUT_KEYS && count < FRAME_MAX_HELD; key++) {
        if (input_key_down(state, key)) {
            bytes[count++] = (uint8_t)key;
        }
    }
    return count;
}

size_t frame_write_report(uint8_t *bytes, const report_t *report)
{
    write_start(bytes, REPORT, report->session, report->first);
    bytes[AT_STICK_X] = (uint8_t)report->before.stick_x;
    bytes[AT_STICK_Y] = (uint8_t)report->before.stick_y;
    bytes[AT_HELD_COUNT] = write_held(&bytes[REPORT_HEADER_SIZE], &report->before);
    size_t size = (size_t)REPORT_HEADER_SIZE + bytes[AT_HELD_COUNT];
    for (unsigned i = 0; i < report->count; i++) {
        const input_t input = report->inputs[i];
        bytes[size++] = input.kind;
        bytes[size++] = is_key(input.kind) ? input.key : (uint8_t)input.x;
        bytes[size++] = (uint8_t)input.y;
    }
    return size;
}

size_t frame_write_status(uint8_t *bytes, const status_t *status)
{
    const feedback_t feedback = status->feedback;
    write_start(bytes, STATUS, status->session, status->next);
    bytes[AT_FLAGS] = (feedback.has_layer ? HAS_LAYER : 0) | (feedback.caps_lock ? CAPS_LOCK : 0);
    bytes[AT_LAYER] = feedback.layer;
    return STATUS_SIZE;
}

static input_t read_input(const uint8_t *bytes)
{
    if (is_key(bytes[0])) {
        return (input_t){.kind = bytes[0], .key = bytes[1]};
    }
    return (input_t){.kind = bytes[0], .x = (int8_t)bytes[1], .y = (int8_t)bytes[2]};
}

bool frame_read_report(report_t *report, const uint8_t *bytes, size_t size)
{
    if (size < REPORT_HEADER_SIZE || bytes[AT_VERSION] != VERSION || bytes[AT_KIND] != REPORT) {
        return false;
    }
    const size_t inputs_at = (size_t)REPORT_HEADER_SIZE + bytes[AT_HELD_COUNT];
    if (size < inputs_at || (size - inputs_at) % INPUT_SIZE != 0 ||
        (size - inputs_at) / INPUT_SIZE > FRAME_MAX_INPUTS) {
        return false;
    }
    report->session = read_u32(&bytes[AT_SESSION]);
    report->first = read_u32(&bytes[AT_NUMBER]);
    report->before = (input_state_t){
        .stick_x = (int8_t)bytes[AT_STICK_X],
        .stick_y = (int8_t)bytes[AT_STICK_Y],
    };
    for (size_t at = REPORT_HEADER_SIZE; at < inputs_at; at++) {
        input_apply(&report->before, (input_t){.kind = INPUT_PRESS, .key = bytes[at]});
    }
    report->count = (unsigned)((size - inputs_at) / INPUT_SIZE);
    for (size_t i = 0; i < report->count; i++) {
        report->inputs[i] = read_input(&bytes[inputs_at + i * INPUT_SIZE]);
    }
    return true;
}

bool frame_read_status(status_t *status, const uint8_t *bytes, size_t size)
{
    if (size < STATUS_SIZE || bytes[AT_VERSION] != VERSION || bytes[AT_KIND] != STATUS) {
        return false;
    }
    status->session = read_u32(&bytes[AT_SESSION]);
    status->next = read_u32(&bytes[AT_NUMBER]);
    status->feedback = (feedback_t){
        .has_layer = (bytes[AT_FLAGS] & HAS_LAYER) != 0,
        .caps_lock = (bytes[AT_FLAGS] & CAPS_LOCK) != 0,
        .layer = bytes[AT_LAYER],
    };
    return true;
}
