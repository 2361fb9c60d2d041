/* Keeps the radio from stopping while a task is in the middle of a call to it. Nobody waits. */
#pragma once

#include <stdbool.h>

/* From any task. The radio cannot stop between a successful enter and its leave. */
bool catnap_gate_enter(void);
void catnap_gate_leave(void);

/* In the worker. An open gate is what catnap_radio_ready() reports. Closing returns false while a
 * task is still inside, and the worker is notified when the last one leaves. */
void catnap_gate_open(void);
bool catnap_gate_close(void);
