/* The application's activity: a timestamp, and a signal for a policy that has asked for one. */
#pragma once

#include <stdbool.h>

/* Activity has raised the signal, and the policy has not been told yet. The second clears that. */
bool catnap_signal_is_pending(void);
bool catnap_signal_take(void);
