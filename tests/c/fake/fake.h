/*
 * ESP-IDF for native builds: the calls that host-c/sim/include declares, on a virtual clock and one
 * thread. It lets sanitizers, fuzzers and the benchmark run the real shim. It is lenient; holding
 * the firmware to ESP-IDF's rules is the chip model's job.
 *
 * One process is one boot: deep sleep and restart halt the chip.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "esp_system.h"

#define FAKE_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Set these at any time. A NULL callback discards. */
typedef struct {
    esp_reset_reason_t reset_reason;
    bool woken_by_timer;
    bool usb_host;
    bool bad_signatures; /* no curve arithmetic is done: this is every check's answer */
    bool frames_lost;
    int adc_mv;
    int64_t sleep_us; /* what the firmware set the deep-sleep timer to */
    void (*on_log)(const char *tag, const char *line);
    void (*on_serial)(const uint8_t *data, size_t size);
    void (*on_frame)(const uint8_t *mac, const uint8_t *data, size_t size);
    void (*on_wake)(const char *task); /* a task leaves its wait */
} fake_t;

extern fake_t fake;

/* What catnap_embedded() returns. The bytes are aligned to 4 and stay valid. */
void fake_embed(const uint8_t *board, size_t board_size, const uint8_t *policy, size_t policy_size,
                const uint8_t *owner_key);

/* Runs interrupts, timers and tasks for a time; with 0, until all wait. False once halted. */
bool fake_run(int64_t duration_us);

/* Has each task's function called once more, with nothing for it to do. */
void fake_visit_tasks(void);

/* Drives a pad from outside to 0 or 1, or lets go of it with -1. */
void fake_pin(unsigned gpio, int level);

/* A key: while it is down, `sense` follows `drive` low. */
void fake_key(unsigned drive, unsigned sense, bool down);

/* Returns how many bytes the USB port's buffer had room for. */
size_t fake_serial_input(const uint8_t *data, size_t size);

/* Hands a frame to the receive callback, if ESP-NOW is up. */
void fake_frame_input(const uint8_t *mac, bool broadcast, const uint8_t *data, size_t size);

/* ---- Between the files of this folder ---- */

/* Each does one thing that is due, and says whether there was any. */
bool fake_gpio_interrupt(void);
bool fake_radio_callback(void);

/* Makes the running task step again when fake_serial_wake() is called. */
void fake_serial_wait(void);
void fake_serial_wake(void);

__attribute__((noreturn)) void fake_halt(void);

extern bool fake_in_interrupt;
