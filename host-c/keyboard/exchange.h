/*
 * One exchange at a time: a report of everything in the outbox, then the tower's status. The
 * receiver is on for the exchange only, unless the policy keeps it on.
 */
#pragma once

#include "link/frame.h"

/* A keyboard's only peer. */
#define TOWER_PEER 0u

void exchange_begin(int64_t now_us);

/* Takes any status from the tower, asked for or not. */
void exchange_take(const status_t *status);

/* Ends the exchange when it is over. `reasons` are those of the station's step. */
void exchange_advance(uint32_t reasons, int64_t now_us);

bool exchange_is_open(void);

/* When an open exchange gives up waiting. */
int64_t exchange_timeout_us(void);
