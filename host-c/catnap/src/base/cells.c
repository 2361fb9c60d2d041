#include "cells.h"

#include <stdatomic.h>

#include "esp_timer.h"

#include "base/events.h"
#include "base/hooks.h"
#include "runtime/sleep.h"

/* A 64-bit atomic takes a lock on these chips, and a division takes a hundred instructions. So the
 * timestamp is 32 bits of the clock, in steps of 1024 us, and the policy widens it again. */
#define STAMP_SHIFT 10

static _Atomic uint32_t cells[CATNAP_CELL_COUNT];
static _Atomic uint32_t signal_pending;

/*
 * This stores the timestamp and then reads the signal; the policy stores the signal and then reads
 * the timestamp. With a full fence between each pair, at least one side sees the other's store, so
 * activity cannot slip in between "none since" and "signal me".
 */
void catnap_record_activity(void)
{
    const uint32_t stamp = (uint32_t)((uint64_t)esp_timer_get_time() >> STAMP_SHIFT);
    atomic_store_explicit(&cells[CATNAP_CELL_ACTIVITY], stamp, memory_order_relaxed);
    atomic_thread_fence(memory_order_seq_cst);
    if (atomic_load_explicit(&cells[CATNAP_CELL_SIGNAL], memory_order_relaxed) != 0 &&
        atomic_exchange(&cells[CATNAP_CELL_SIGNAL], 0) != 0) {
        atomic_store(&signal_pending, 1);
        catnap_sleep_cut_short();
        catnap_host_wake(CATNAP_WAKE_ACTIVITY);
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

uint32_t catnap_cell_load(uint32_t cell)
{
    return atomic_load(&cells[cell]);
}

void catnap_cell_store(uint32_t cell, uint32_t value)
{
    if (atomic_exchange(&cells[cell], value) != value && cell >= CATNAP_CELL_STATE) {
        catnap_hooks_note_change();
    }
}

#define PUBLISHED(cell) atomic_load_explicit(&cells[cell], memory_order_relaxed)

uint32_t catnap_power_state(void)
{
    return PUBLISHED(CATNAP_CELL_STATE);
}

uint32_t catnap_scan_interval_ms(void)
{
    return PUBLISHED(CATNAP_CELL_SCAN_MS);
}

uint32_t catnap_led_brightness_percent(void)
{
    return PUBLISHED(CATNAP_CELL_BRIGHTNESS);
}

bool catnap_led1_enabled(void)
{
    return PUBLISHED(CATNAP_CELL_LED1) != 0;
}

bool catnap_radio_enabled(void)
{
    return PUBLISHED(CATNAP_CELL_RADIO) != CATNAP_RADIO_OFF;
}

uint32_t catnap_stick_interval_ms(void)
{
    return PUBLISHED(CATNAP_CELL_STICK_MS);
}

uint32_t catnap_stuck_limit_ms(void)
{
    return PUBLISHED(CATNAP_CELL_STUCK_MS);
}

uint32_t catnap_poll_interval_ms(void)
{
    return PUBLISHED(CATNAP_CELL_POLL_MS);
}

uint32_t catnap_user_load(unsigned cell)
{
    return cell < CATNAP_USER_CELLS ? PUBLISHED(CATNAP_CELL_USER + cell) : 0;
}

void catnap_user_store(unsigned cell, uint32_t value)
{
    if (cell < CATNAP_USER_CELLS) {
        atomic_store(&cells[CATNAP_CELL_USER + cell], value);
        catnap_host_post(catnap_event(CATNAP_EVENT_CELL, CATNAP_CELL_USER + cell, 0));
    }
}
