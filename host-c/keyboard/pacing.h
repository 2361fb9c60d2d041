/* When a keyboard next reports: for input, to try again, as a keep-alive, or to get feedback. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Asks for a report at once, even an empty one, and ends any backing off. */
void pacing_restart(void);

/* Asks for a report, even an empty one, as soon as backing off allows. */
void pacing_request_report(void);

/* Call it at every step, before anything leaves the outbox. */
void pacing_notice_input(void);

void pacing_exchange_began(int64_t now_us);
void pacing_exchange_ended(bool answered, int64_t now_us);

/* When the next exchange is due, or NEVER. */
int64_t pacing_due_us(void);
