#include "events.h"

#include "base/queue.h"

catnap_task_t catnap_main_task;
catnap_task_t catnap_worker_task;

static catnap_queue_t queue;

void catnap_notify(uint32_t reasons)
{
    catnap_task_wake(&catnap_main_task, reasons);
}

void catnap_notify_worker(uint32_t reasons)
{
    catnap_task_wake(&catnap_worker_task, reasons);
}

void catnap_events_post(uint32_t event)
{
    (void)catnap_queue_push(&queue, event); /* it counts a drop, which the step then logs */
    catnap_notify(CATNAP_NOTIFY_QUEUE);
}

void catnap_events_count_drop(void)
{
    atomic_fetch_add(&queue.dropped, 1);
    catnap_notify(CATNAP_NOTIFY_QUEUE);
}

uint32_t catnap_events_dropped(void)
{
    return atomic_load(&queue.dropped);
}

uint32_t catnap_events_take(void)
{
    return catnap_queue_pop(&queue);
}

bool catnap_events_are_waiting(void)
{
    return atomic_load(&queue.claimed) != 0;
}
