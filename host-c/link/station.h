/* The task that talks over the radio: a keyboard's link, or the tower. A device has one. */
#pragma once

#include "loop.h"

/* The reasons for its steps, beside LOOP_DEADLINE. */
#define STATION_WORK        0x02u /* a frame is in the inbox, or station_wake() was called */
#define STATION_CHANGED     0x04u /* a published value, or the radio */
#define STATION_DELIVERED   0x08u
#define STATION_UNDELIVERED 0x10u

/* How long to wait for either of the last two, should the radio never report back. */
#define STATION_SEND_TIMEOUT_US (200 * US_PER_MS)

/* Before catnap_start(). `before_sleep` is the hook of that name, or NULL. */
esp_err_t station_start(const char *name, void (*step)(uint32_t reasons),
                        bool (*before_sleep)(catnap_sleep_plan_t *plan));

/* From any task. */
void station_wake(void);

/* From its own step. */
void station_set_deadline(int64_t due_us);
