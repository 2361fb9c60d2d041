/* The statuses that a tower has yet to send its keyboards, sent one at a time, the most urgent
 * first. */
#pragma once

#include "link/frame.h"

/* Schedules an answer to this peer's report. */
void replies_answer(unsigned peer);

/* Schedules a status for every peer, if the feedback has changed. */
void replies_set_feedback(feedback_t feedback, int64_t now_us);

/* `reasons` are those of the station's step. Returns when it next has work, or NEVER. */
int64_t replies_send(uint32_t reasons, int64_t now_us);
