/* What a tower knows of each keyboard. It turns their reports into input, in order and once. */
#pragma once

#include "link/frame.h"

typedef void (*roster_deliver_t)(unsigned peer, input_t input);

void roster_accept(unsigned peer, const report_t *report, int64_t now_us, roster_deliver_t deliver);

/* Lifts the keys of keyboards that have fallen silent. Returns when to call again, or NEVER. */
int64_t roster_expire(int64_t now_us, roster_deliver_t deliver);

/* Fills in everything of a status but its feedback. */
void roster_describe(unsigned peer, status_t *status);

/* Whether this key is down on any keyboard. */
bool roster_key_down(uint8_t key);
