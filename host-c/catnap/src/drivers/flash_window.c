#include "flash_window.h"

#include "esp_timer.h"

#include "base/deadlines.h"
#include "base/events.h"
#include "drivers/outputs.h"

/* A policy that leaves no gap for this long has its motors paused. */
#define MAX_WAIT_US CATNAP_MS(600)

/* An operation that fits no gap goes at the very start of one. */
#define GAP_START_US CATNAP_MS(2)

static bool waiting;
static int64_t wait_ends_us;
static int64_t denied_gap_us; /* what catnap_outputs_gap_start_us() was at the last denial */
static bool paused;
static bool used_pause; /* in this step */

/* Guesses that this gap will be as long as the last, so that the next pulse starts on time. */
static bool fits_gap(int64_t now_us, int64_t needed_us)
{
    const int64_t start_us = catnap_outputs_gap_start_us();
    if (start_us == CATNAP_NEVER) {
        return false;
    }
    const int64_t elapsed_us = now_us - start_us;
    const int64_t usual_us = catnap_outputs_last_gap_us();
    return elapsed_us < GAP_START_US || elapsed_us + needed_us < usual_us ||
           elapsed_us > usual_us + GAP_START_US;
}

bool catnap_flash_window(uint32_t usual_ms)
{
    const int64_t now_us = esp_timer_get_time();
    if (paused || (waiting && now_us >= wait_ends_us)) {
        paused = true;
        used_pause = true;
        catnap_outputs_pause_motors(CATNAP_PAUSE_FLASH, true);
    } else if (!fits_gap(now_us, CATNAP_MS(usual_ms))) {
        if (!waiting) {
            waiting = true;
            wait_ends_us = now_us + MAX_WAIT_US;
            catnap_deadline_set(CATNAP_DEADLINE_FLASH, wait_ends_us);
        }
        denied_gap_us = catnap_outputs_gap_start_us();
        return false;
    }
    if (waiting) {
        /* Someone else may have been denied as well. */
        waiting = false;
        catnap_deadline_clear(CATNAP_DEADLINE_FLASH);
        catnap_notify(CATNAP_NOTIFY_FLASH);
    }
    return true;
}

void catnap_flash_window_apply(void)
{
    if (used_pause) {
        /* One more step, for the next write and for a pulse that should have ended meanwhile. */
        used_pause = false;
        catnap_notify(CATNAP_NOTIFY_DEADLINE | CATNAP_NOTIFY_FLASH);
    } else if (paused) {
        paused = false;
        catnap_outputs_pause_motors(CATNAP_PAUSE_FLASH, false);
    } else if (waiting && esp_timer_get_time() > wait_ends_us + MAX_WAIT_US) {
        waiting = false; /* the caller has stopped asking */
    } else if (waiting && catnap_outputs_gap_start_us() != denied_gap_us) {
        denied_gap_us = catnap_outputs_gap_start_us();
        catnap_notify(CATNAP_NOTIFY_FLASH);
    }
}
