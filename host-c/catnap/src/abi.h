/* Numbers that a policy and the shim agree on. tools/abi/constants.ts says what each means. */
#pragma once

#include <stdint.h>

typedef enum {
    CATNAP_CAUSE_POWER_ON = 0,
    CATNAP_CAUSE_PIN = 1,
    CATNAP_CAUSE_TIMER = 2,
    CATNAP_CAUSE_RESET = 3,
    CATNAP_CAUSE_SWAP = 4,
    CATNAP_CAUSE_FAULT = 5,
    CATNAP_CAUSE_BROWN_OUT = 6,
} catnap_cause_t;

typedef enum {
    CATNAP_EVENT_TIMER = 1,
    CATNAP_EVENT_INPUT = 2,
    CATNAP_EVENT_ACTIVITY = 3,
    CATNAP_EVENT_SETTING = 4,
    CATNAP_EVENT_EMERGENCY = 5,
    CATNAP_EVENT_SLEEP_REFUSED = 6,
    CATNAP_EVENT_USB = 7,
    CATNAP_EVENT_ANALOG = 8,
    CATNAP_EVENT_RADIO = 9,
    CATNAP_EVENT_SENT = 10,
    CATNAP_EVENT_RECEIVED = 11,
    CATNAP_EVENT_CELL = 12,
} catnap_event_kind_t;

typedef enum {
    CATNAP_REFUSAL_NO_WAKE_SOURCE = 1,
    CATNAP_REFUSAL_PIN_ACTIVE = 2,
    CATNAP_REFUSAL_BUSY = 3,
    CATNAP_REFUSAL_REJECTED = 4,
} catnap_refusal_t;

typedef enum {
    CATNAP_CELL_ACTIVITY = 0,
    CATNAP_CELL_SIGNAL = 1,
    CATNAP_CELL_STATE = 2,
    CATNAP_CELL_SCAN_MS = 3,
    CATNAP_CELL_BRIGHTNESS = 4,
    CATNAP_CELL_LED1 = 5,
    CATNAP_CELL_RADIO = 6,
    CATNAP_CELL_STICK_MS = 7,
    CATNAP_CELL_STUCK_MS = 8,
    CATNAP_CELL_POLL_MS = 9,
    CATNAP_CELL_USER = 12,
} catnap_cell_t;

typedef enum {
    CATNAP_RADIO_OFF = 0,
    CATNAP_RADIO_LISTENING = 1,
    CATNAP_RADIO_ON_DEMAND = 2,
} catnap_radio_mode_t;

#define CATNAP_CELL_COUNT           16
#define CATNAP_KEPT_WORDS           4
#define CATNAP_POLICY_FRAME_BYTES   64
#define CATNAP_WAKE_APPLICATION_BIT 31

/* Never 0, since no kind is. */
static inline uint32_t catnap_event(catnap_event_kind_t kind, uint32_t index, uint32_t value)
{
    return (uint32_t)kind | (index << 8) | (value << 16);
}

static inline uint32_t catnap_event_kind(uint32_t event)
{
    return event & 0xffu;
}

static inline uint32_t catnap_event_index(uint32_t event)
{
    return (event >> 8) & 0xffu;
}

static inline uint32_t catnap_event_value(uint32_t event)
{
    return event >> 16;
}
