#include "queue.h"

bool catnap_queue_push(catnap_queue_t *queue, uint32_t event)
{
    if (atomic_fetch_add(&queue->claimed, 1) >= CATNAP_QUEUE_SIZE) {
        atomic_fetch_sub(&queue->claimed, 1);
        atomic_fetch_add(&queue->dropped, 1);
        return false;
    }
    const uint32_t slot = atomic_fetch_add(&queue->tail, 1) % CATNAP_QUEUE_SIZE;
    atomic_store(&queue->slots[slot], event);
    return true;
}

uint32_t catnap_queue_pop(catnap_queue_t *queue)
{
    const uint32_t event = atomic_exchange(&queue->slots[queue->head % CATNAP_QUEUE_SIZE], 0);
    if (event != 0) {
        queue->head++;
        atomic_fetch_sub(&queue->claimed, 1);
    }
    return event;
}
