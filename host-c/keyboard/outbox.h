/*
 * Input that the tower has not acknowledged, numbered in order. The scanning task adds to it and
 * the link's task does all the rest. No lock is taken.
 */
#pragma once

#include "link/frame.h"

/* How many of the latest inputs outbox_made_us() knows, whether or not they still wait. */
#define OUTBOX_HISTORY 128u

/* Returns false when there is no room. */
bool outbox_put(input_t input, int64_t now_us);

/* From any task. */
bool outbox_is_empty(void);

/* The number of the oldest input, and the number that the next one will get. */
uint32_t outbox_first(void);
uint32_t outbox_end(void);

int64_t outbox_made_us(uint32_t number);

/* Fills in everything of a report but its session. */
void outbox_describe(report_t *report);

/* Forgets the inputs before number `next`. */
void outbox_acknowledge(uint32_t next);

/* Drops input that has grown too old or is about to be crowded out, and returns how much. */
unsigned outbox_expire(int64_t now_us);

/* When outbox_expire() next has work, or NEVER. */
int64_t outbox_expiry_us(void);

/* Whether the input that has left the outbox leaves a key down or the stick deflected. */
bool outbox_leaves_input_held(void);
