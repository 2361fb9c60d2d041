/* Every deadline of catnap's task, the policy's timers among them, on one esp_timer. */
#pragma once

#include "base/abi.h"

/* Below CATNAP_MAX_TIMERS, a deadline is the policy's timer of that number. */
enum {
    CATNAP_DEADLINE_ANALOG = CATNAP_MAX_TIMERS,
    CATNAP_DEADLINE_PIXELS,
    CATNAP_DEADLINE_USB,
    CATNAP_DEADLINE_FLASH,
    CATNAP_DEADLINE_RADIO,
    CATNAP_DEADLINE_SUPERVISOR,
    CATNAP_DEADLINE_UPDATE,
    CATNAP_DEADLINE_COUNT,
};

#define CATNAP_MS(ms) ((int64_t)(ms)*1000)

esp_err_t catnap_deadlines_init(void);

/* `at_us` is on esp_timer's clock. Setting a deadline again moves it. */
void catnap_deadline_set(unsigned deadline, int64_t at_us);
void catnap_deadline_after(unsigned deadline, int64_t delay_us);
void catnap_deadline_clear(unsigned deadline);

/* CATNAP_NEVER when it is not set. */
int64_t catnap_deadline_at(unsigned deadline);

/* Takes the earliest deadline that has come. Returns false when there is none. */
bool catnap_deadline_take(unsigned *deadline, int64_t *due_us);

/* Points the esp_timer at the earliest deadline. Called at the end of a step. */
void catnap_deadlines_apply(void);

/* From any task. Starts a one-shot esp_timer, whether or not it is running; or only stops it. */
struct esp_timer;
#define CATNAP_NEVER INT64_MAX
void catnap_alarm_set(struct esp_timer *alarm, int64_t at_us);
