/*
 * Sense lines: matrix columns and wheel contacts. A watched line has a level interrupt for the
 * level that it is not at, which also ends light sleep. An edge would be over before the CPU ran.
 */
#pragma once

#include "link/loop.h"

/* The reason that a line's interrupt gives. */
#define LINES_CHANGED 0x02u

typedef struct {
    const catnap_role_t *role;
    atomic_bool watched; /* the interrupt is on and has not fired, so `active` still holds */
    bool active;
} line_t;

/* Takes the pin of a sense role, whose changes then wake `loop`. NULL if the board has none. */
line_t *line_open(const char *name, unsigned index, const loop_t *loop);

/* Sets up every open line's pin, after a boot or a refused sleep. */
void lines_configure(void);

/* Reads one watched line, the next each time, and returns whether it has changed unnoticed. */
bool lines_check_next(void);

bool line_read(const line_t *line);

/* As line_read(), without touching a pin that is being watched. */
static inline bool line_is_active(const line_t *line)
{
    return atomic_load(&line->watched) ? line->active : line_read(line);
}

/* Interrupts when the line stops being as `active` says; at once if it already has. */
void line_watch(line_t *line, bool active);
void line_unwatch(line_t *line);

bool line_can_wake(const line_t *line);

/* Names the line as a wake pin, unless it is active: it would wake the chip at once. */
void line_park(line_t *line, catnap_sleep_plan_t *plan);
