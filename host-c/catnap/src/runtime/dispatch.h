/* Collects the drivers' events in a step of catnap's task, and hands them to the policy. */
#pragma once

#include <stdint.h>

/* Starts a policy if one is waiting to. It hears of nothing that was meant for the one before. */
void catnap_dispatch_start_policy(void);

/* Handles the notifications in `reasons`. Returns them, with those that deadlines have added. */
uint32_t catnap_dispatch(uint32_t reasons);
