/* A task that sleeps until something wakes it or its one deadline comes. */
#pragma once

#include <stdatomic.h>

#include "catnap.h"
#include "esp_timer.h"

#define AT_ONCE   INT64_C(0)
#define NEVER     INT64_MAX
#define US_PER_MS INT64_C(1000)

/* The reason that a deadline gives. The other bits are the task's own. */
#define LOOP_DEADLINE 0x01u

typedef struct {
    catnap_task_t task;
    esp_timer_handle_t timer;
    atomic_bool timer_running;
    int64_t due_us;
} loop_t;

esp_err_t loop_start(loop_t *loop, const catnap_task_config_t *config);

/* From any task or interrupt. */
void loop_wake(const loop_t *loop, uint32_t reasons);

/* From the loop's own step. Replaces the deadline; NEVER leaves none. */
void loop_set_deadline(loop_t *loop, int64_t due_us);

static inline int64_t earlier(int64_t a_us, int64_t b_us)
{
    return a_us < b_us ? a_us : b_us;
}
