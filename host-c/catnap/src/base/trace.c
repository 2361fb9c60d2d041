#include "trace.h"

/* On a chip this is only a place for a breakpoint. The simulator's link wraps it. */
void catnap_trace(catnap_trace_t kind, uint32_t value, const char *detail)
{
    (void)kind;
    (void)value;
    (void)detail;
}
