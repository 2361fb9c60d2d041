/* What a keyboard's policy publishes. assembly/policies/parts/levels.ts is the other side. */
#pragma once

#include "catnap.h"

typedef struct {
    const catnap_value_t *scan_ms;    /* 0 when scanning should wait for an interrupt */
    const catnap_value_t *brightness; /* of the pixels, in percent */
    const catnap_value_t *led1;       /* 1 while the second pixel may light */
    const catnap_value_t *stick_ms;   /* how often to sample a stick at rest; 0 at every scan */
    const catnap_value_t *stuck_ms;   /* how long a held input counts as activity; 0 for ever */
    const catnap_value_t *poll_ms;    /* how often to ask the tower for feedback; 0 never */
} published_t;

extern published_t published;

/* Before any of the keyboard's tasks starts. */
void published_open(void);
