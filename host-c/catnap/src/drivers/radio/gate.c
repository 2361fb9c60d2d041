#include "gate.h"

#include <stdatomic.h>

#include "base/events.h"

static _Atomic uint32_t is_open;
static _Atomic uint32_t tasks_inside;
static _Atomic uint32_t worker_waits;

bool catnap_radio_ready(void)
{
    return atomic_load(&is_open) != 0;
}

/* A task is counted before it reads `is_open`, and the worker clears that before it counts. */
bool catnap_gate_enter(void)
{
    atomic_fetch_add(&tasks_inside, 1);
    if (!catnap_radio_ready()) {
        catnap_gate_leave();
        return false;
    }
    return true;
}

void catnap_gate_leave(void)
{
    if (atomic_fetch_sub(&tasks_inside, 1) == 1 && atomic_load(&worker_waits) != 0) {
        catnap_notify_worker(CATNAP_WORK_RADIO);
    }
}

void catnap_gate_open(void)
{
    atomic_store(&is_open, 1);
}

bool catnap_gate_close(void)
{
    atomic_store(&is_open, 0);
    atomic_store(&worker_waits, 1);
    if (atomic_load(&tasks_inside) != 0) {
        return false;
    }
    atomic_store(&worker_waits, 0);
    return true;
}
