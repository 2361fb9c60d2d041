/*
 * The shim's two tasks. catnap's task runs the policy and owns all state that is not atomic; unless
 * a declaration says otherwise, a function of the shim is for that task alone. The worker, one
 * priority lower, does what takes long: starting the radio and checking a signature.
 */
#pragma once

#include "base/abi.h"
#include "catnap.h"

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

/* Why catnap's task steps. Unlike a queued event, a reason cannot be dropped. */
#define CATNAP_WAKE_SETTLE    0x001u /* nothing to deliver, but something to carry out */
#define CATNAP_WAKE_QUEUE     0x002u
#define CATNAP_WAKE_DEADLINE  0x004u
#define CATNAP_WAKE_ACTIVITY  0x008u
#define CATNAP_WAKE_EMERGENCY 0x010u
#define CATNAP_WAKE_OVERRUN   0x020u /* an output reached its longest on-time */
#define CATNAP_WAKE_RADIO     0x040u
#define CATNAP_WAKE_REFUSAL   0x080u
#define CATNAP_WAKE_FLASH     0x100u /* someone has flash to write */
#define CATNAP_WAKE_UPDATE    0x200u
#define CATNAP_WAKE_USB       0x400u
#define CATNAP_WAKE_PRESS     0x800u /* a host may have been plugged in */

/* Why the worker steps. */
#define CATNAP_WORK_RADIO  0x1u
#define CATNAP_WORK_UPDATE 0x2u

/* From any task or interrupt. */
void catnap_host_wake(uint32_t reasons);
void catnap_host_work(uint32_t reasons);

/* From any task or interrupt. Queues an event for the policy; a full queue is counted and logged.
 */
void catnap_host_post(uint32_t event);

/* From any task or interrupt. Counts an event that was lost on its way to the queue. */
void catnap_host_drop(void);

/* With no policy loaded: throws away what was on its way to the last one. The shim still takes note
 * of the inputs' levels, and an emergency stop stays pending. */
void catnap_host_discard_events(void);

/* Whether something that the policy should see before it sleeps is still on its way to it. */
bool catnap_host_has_news(void);
