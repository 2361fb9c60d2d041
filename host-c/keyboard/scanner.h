/* What the keys, the wheel and the stick are given at each scan. */
#pragma once

#include "link/loop.h"
#include "published.h"

/* One run of the scanners. */
typedef struct {
    int64_t now_us;
    int64_t interval_us; /* as published; 0 when scanning waits for an interrupt */
    int64_t due_us;      /* each scanner brings this forward to when it needs the next run */
    bool held;           /* some input is held, and not stuck yet */
} scan_t;

static inline void scan_again_by(scan_t *scan, int64_t due_us)
{
    scan->due_us = earlier(scan->due_us, due_us);
}

/* When an input that has not changed since `since_us` becomes stuck. */
static inline int64_t scan_stuck_at_us(int64_t since_us)
{
    const uint32_t limit_ms = catnap_value_load(published.stuck_ms);
    return limit_ms == 0 ? NEVER : since_us + limit_ms * US_PER_MS;
}
