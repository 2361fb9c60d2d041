/* A bounded queue of events: any task or interrupt pushes, one task pops, and nobody waits. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define CATNAP_QUEUE_SIZE 32u /* a power of two, so that the counters may wrap */

/* `claimed` is raised before a slot is chosen and lowered after it is emptied, so a chosen slot is
 * always empty. All zero is an empty queue. */
typedef struct {
    _Atomic uint32_t slots[CATNAP_QUEUE_SIZE];
    _Atomic uint32_t claimed;
    _Atomic uint32_t tail;
    _Atomic uint32_t dropped;
    uint32_t head;
} catnap_queue_t;

/* `event` is not 0. Returns false, and counts it as dropped, when the queue is full. */
bool catnap_queue_push(catnap_queue_t *queue, uint32_t event);

/* The oldest event, or 0 if there is none or its push is still under way. */
uint32_t catnap_queue_pop(catnap_queue_t *queue);
