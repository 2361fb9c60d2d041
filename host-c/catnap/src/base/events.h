/*
 * How a driver tells the runtime of something: it queues an event, or it notifies one of the shim's
 * two tasks. catnap's task runs the policy and owns all state that is not atomic. Unless a
 * declaration says otherwise, a function of the shim is for that task alone. The worker, one
 * priority lower, does what takes long: starting the radio and checking a signature.
 *
 * The runtime answers a notification by calling the driver, which may return an event for the
 * policy. No driver calls the runtime.
 */
#pragma once

#include "base/abi.h"

#define CATNAP_NO_EVENT 0u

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

/* Why catnap's task steps. Unlike a queued event, a notification cannot be dropped. */
#define CATNAP_NOTIFY_APPLY     0x001u /* nothing to deliver, but something to carry out */
#define CATNAP_NOTIFY_QUEUE     0x002u
#define CATNAP_NOTIFY_DEADLINE  0x004u
#define CATNAP_NOTIFY_ACTIVITY  0x008u
#define CATNAP_NOTIFY_EMERGENCY 0x010u
#define CATNAP_NOTIFY_OVERRUN   0x020u /* an output reached its longest on-time */
#define CATNAP_NOTIFY_RADIO     0x040u
#define CATNAP_NOTIFY_REFUSAL   0x080u /* a deep sleep was refused */
#define CATNAP_NOTIFY_FLASH     0x100u /* someone has flash to write */
#define CATNAP_NOTIFY_UPDATE    0x200u
#define CATNAP_NOTIFY_USB       0x400u
#define CATNAP_NOTIFY_PRESS     0x800u /* a host may have been plugged in */

/* Why the worker steps. */
#define CATNAP_WORK_RADIO  0x1u
#define CATNAP_WORK_UPDATE 0x2u

/* catnap_start() starts them. Until then a notification is ignored. */
extern catnap_task_t catnap_main_task;
extern catnap_task_t catnap_worker_task;

/* From any task or interrupt. */
void catnap_notify(uint32_t reasons);
void catnap_notify_worker(uint32_t reasons);

/* From any task or interrupt. Queues an event for the policy, or counts it as dropped. */
void catnap_events_post(uint32_t event);

/* From any task or interrupt. The first counts an event that was lost on its way to the queue. */
void catnap_events_count_drop(void);
uint32_t catnap_events_dropped(void);

/* The oldest event in the queue, or CATNAP_NO_EVENT. */
uint32_t catnap_events_take(void);
bool catnap_events_are_waiting(void);
