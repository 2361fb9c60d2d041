/* The firmware's side of the chip model: what ESP-IDF has no name for. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "esp_err.h"

#define EXPORT(name) __attribute__((export_name(#name)))
#define IMPORT(name) __attribute__((import_module("env"), import_name(#name)))
#define WRAP(name)   __asm__("__wrap_" #name)
#define REAL(name)   __asm__("__real_" #name)

#define SIM_MAX_TASKS          8
#define SIM_MAX_PINS           64
#define SIM_INTERRUPT_PRIORITY 25

/*
 * Calls out of the module are most of a simulation's cost, so what every scan needs is kept here
 * instead. tools/sim/chip/shared.ts has the same layout.
 */
typedef struct {
    double now_us;        /* esp_timer's clock */
    double next_timer_us; /* the soonest timer on that clock */
    uint32_t direct;      /* not 0 while all this is up to date and nobody watches calls */
    uint32_t priority;    /* of the context that is running */
    uint32_t context;     /* its number. The tasks have the first, in order of creation */
    uint32_t ready;       /* a bit for each context */
    uint32_t waiting;     /* a bit for each task */
    uint32_t clock_reads; /* since the clock could last have moved */
    uint32_t task_priorities[SIM_MAX_TASKS];
    uint8_t levels[SIM_MAX_PINS]; /* what a pad reads, plus one; 0 if the model must be asked */
} sim_shared_t;

extern sim_shared_t sim_shared;

/* Steps of ESP-IDF's own way to a reset, which have no public header. */
void esp_panic_handler_disable_timg_wdts(void);
void esp_restart_noos(void);

void sim_log(int level, const char *tag, const char *text);
void sim_published(const char *policy, const char *state, uint32_t calls);
void sim_trace(uint32_t kind, uint32_t value, const char *detail);
void sim_stack_needed(double bytes);
void sim_policy_stuck(void);
void sim_allocated(size_t size);
void sim_called(const char *call);
void sim_preempt(void);
void sim_clock_polled(void);

/* Fails the run, and returns `code`. */
esp_err_t sim_reject(esp_err_t code, const char *call, const char *why);

/* Begins an ESP-IDF call that is answered inside the module. */
#define SIM_CALLED()                                                                               \
    do {                                                                                           \
        if (!sim_shared.direct) {                                                                  \
            sim_called(__func__);                                                                  \
        }                                                                                          \
    } while (0)
