#include "cells.h"

#include "base/events.h"
#include "base/hooks.h"

_Atomic uint32_t catnap_cells[CATNAP_CELL_COUNT];

void catnap_cell_store(uint32_t cell, uint32_t value)
{
    if (atomic_exchange(&catnap_cells[cell], value) != value && cell >= CATNAP_CELL_STATE) {
        catnap_hooks_note_change();
    }
}

uint32_t catnap_power_state(void)
{
    return CATNAP_PUBLISHED(CATNAP_CELL_STATE);
}

bool catnap_radio_enabled(void)
{
    return CATNAP_PUBLISHED(CATNAP_CELL_RADIO) != CATNAP_RADIO_OFF;
}

uint32_t catnap_user_load(unsigned cell)
{
    return cell < CATNAP_USER_CELLS ? CATNAP_PUBLISHED(CATNAP_CELL_USER + cell) : 0;
}

void catnap_user_store(unsigned cell, uint32_t value)
{
    if (cell < CATNAP_USER_CELLS) {
        atomic_store(&catnap_cells[CATNAP_CELL_USER + cell], value);
        catnap_events_post(catnap_event(CATNAP_EVENT_CELL, CATNAP_CELL_USER + cell, 0));
    }
}
