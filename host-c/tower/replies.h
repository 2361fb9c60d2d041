/* The statuses that a tower owes its keyboards, sent one at a time, the most urgent first. */
#pragma once

#include "link/frame.h"

/* Owes this peer an answer to its report. */
void replies_answer(unsigned peer);

/* Owes every peer the news, if it is news. */
void replies_set_feedback(feedback_t feedback, int64_t now_us);

/* `reasons` are those of the station's step. Returns when it next has work, or NEVER. */
int64_t replies_send(uint32_t reasons, int64_t now_us);
