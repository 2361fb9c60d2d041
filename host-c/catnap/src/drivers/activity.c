#include "activity.h"

#include "esp_timer.h"

#include "base/cells.h"
#include "base/events.h"
#include "drivers/wake.h"

/* A 64-bit atomic takes a lock on these chips, and a division takes a hundred instructions. So the
 * timestamp is 32 bits of the clock, in steps of 1024 us, and the policy widens it again. */
#define STAMP_SHIFT 10

static _Atomic uint32_t signal_pending;

/*
 * This stores the timestamp and then reads the signal; the policy stores the signal and then reads
 * the timestamp. With a full fence between each pair, at least one side sees the other's store, so
 * activity cannot slip in between "none since" and "signal me".
 */
void catnap_record_activity(void)
{
    const uint32_t stamp = (uint32_t)((uint64_t)esp_timer_get_time() >> STAMP_SHIFT);
    atomic_store_explicit(&catnap_cells[CATNAP_CELL_ACTIVITY], stamp, memory_order_relaxed);
    atomic_thread_fence(memory_order_seq_cst);
    if (atomic_load_explicit(&catnap_cells[CATNAP_CELL_SIGNAL], memory_order_relaxed) != 0 &&
        atomic_exchange(&catnap_cells[CATNAP_CELL_SIGNAL], 0) != 0) {
        atomic_store(&signal_pending, 1);
        catnap_wake_at_once();
        catnap_notify(CATNAP_NOTIFY_ACTIVITY);
    }
}

bool catnap_signal_is_pending(void)
{
    return atomic_load(&signal_pending) != 0;
}

bool catnap_signal_take(void)
{
    return atomic_exchange(&signal_pending, 0) != 0;
}
