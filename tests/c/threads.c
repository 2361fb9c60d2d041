/* The real cells and queue, under real threads. Usage: threads queue|cells|handshake */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "esp_log.h"
#include "esp_timer.h"

#include "base/cells.h"
#include "base/events.h"
#include "base/hooks.h"
#include "base/queue.h"
#include "base/values.h"
#include "drivers/wake.h"

#define WRITERS 3u
#define ROUNDS  3000u

/* The test's own counters are relaxed, so that they order nothing for the code under test. */
#define PEEK(word)        atomic_load_explicit(&(word), memory_order_relaxed)
#define ADD(word, amount) atomic_fetch_add_explicit(&(word), amount, memory_order_relaxed)

catnap_task_t catnap_main_task;
static const catnap_value_t *speed;
static catnap_queue_t queue;
static uint32_t payloads[WRITERS][ROUNDS + 1]; /* plain memory that an event hands over */
static _Atomic uint32_t refused, finished, ticks, wakes;
static pthread_barrier_t barrier;
static void *(*write_all)(void *number);

static void require(bool holds, const char *message)
{
    if (!holds) {
        (void)fprintf(stderr, "%s\n", message);
        _Exit(1);
    }
}

/* Loses the processor now and then, so that races are run even on one busy core. */
void maybe_yield(void)
{
    static _Thread_local unsigned seed;
    seed = seed == 0 ? (unsigned)(uintptr_t)&seed : seed;
    const int draw = rand_r(&seed) % 24;
    if (draw == 0) {
        /* The scheduler may ignore every yield, but a sleep always lets the others run. */
        (void)usleep(50);
    } else if (draw < 8) {
        (void)sched_yield();
    }
}

int64_t esp_timer_get_time(void)
{
    maybe_yield();
    return (int64_t)(ADD(ticks, 1) + 1) * 1024;
}

void catnap_notify(uint32_t reasons)
{
    ADD(wakes, reasons == CATNAP_NOTIFY_ACTIVITY);
}

void catnap_events_post(uint32_t event)
{
    (void)catnap_queue_push(&queue, event);
}

void catnap_wake_at_once(void)
{
}

void esp_log_write(esp_log_level_t level, const char *tag, const char *format, ...)
{
    require(false, format);
}

void catnap_hooks_note_change(void)
{
}

/* Without this, a busy machine may let one thread finish before the next has begun. */
static void *write_with_the_others(void *number)
{
    (void)pthread_barrier_wait(&barrier);
    return write_all(number);
}

static void beside_writers(void *(*writer)(void *), void (*reader)(void))
{
    require(pthread_barrier_init(&barrier, NULL, WRITERS + 1) == 0, "no barrier");
    write_all = writer;
    pthread_t threads[WRITERS];
    static uint32_t numbers[WRITERS];
    for (uint32_t i = 0; i < WRITERS; i++) {
        numbers[i] = i;
        require(pthread_create(&threads[i], NULL, write_with_the_others, &numbers[i]) == 0,
                "no thread");
    }
    (void)pthread_barrier_wait(&barrier);
    reader();
    for (uint32_t i = 0; i < WRITERS; i++) {
        require(pthread_join(threads[i], NULL) == 0, "no join");
    }
}

static void *push_events(void *number)
{
    const uint32_t writer = *(uint32_t *)number;
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        payloads[writer][round] = round;
        ADD(refused, !catnap_queue_push(&queue, round << 8 | writer));
        maybe_yield();
    }
    atomic_fetch_add(&finished, 1);
    return NULL;
}

static void pop_events(void)
{
    uint32_t latest[WRITERS] = {0};
    uint32_t popped = 0;
    for (bool more = true; more;) {
        more = atomic_load(&finished) < WRITERS;
        for (uint32_t event = 0; (event = catnap_queue_pop(&queue)) != 0; popped++) {
            const uint32_t writer = event & 0xffu;
            require(event >> 8 > latest[writer], "an event came twice or out of order");
            latest[writer] = event >> 8;
            require(payloads[writer][event >> 8] == event >> 8, "an event overtook its data");
        }
        /* Fall behind at times, so that the queue fills. */
        for (unsigned pause = popped % 7 == 0 ? 60 : 1; pause > 0; pause--) {
            (void)sched_yield();
        }
    }
    require(popped + PEEK(refused) == WRITERS * ROUNDS, "an event was lost silently");
    require(PEEK(queue.dropped) == PEEK(refused), "a drop was not counted");
}

static void *use_cells(void *number)
{
    uint32_t latest = 0;
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        catnap_record_activity();
        catnap_user_store(*(uint32_t *)number, round);
        const uint32_t value = catnap_value_load(speed);
        require(value >> 16 == (value & 0xffffu), "a value was torn");
        require(value >= latest, "a value went back");
        latest = value;
    }
    return NULL;
}

static void publish_cells(void)
{
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        catnap_values_store(CATNAP_CELL_NAMED, round << 16 | round);
        catnap_cell_store(CATNAP_CELL_SIGNAL, 1);
        require(catnap_cell_load(CATNAP_CELL_USER) <= ROUNDS, "a value was torn");
        maybe_yield();
    }
}

static void *record_once_a_round(void *number)
{
    for (uint32_t round = 0; round < ROUNDS; round++) {
        (void)pthread_barrier_wait(&barrier);
        if (*(uint32_t *)number <= round % WRITERS) {
            catnap_record_activity();
        }
        (void)pthread_barrier_wait(&barrier);
    }
    return NULL;
}

/* As ActivityTracker.watch() does it: ask for the signal, then look at the timestamp. */
static void watch_once_a_round(void)
{
    for (uint32_t round = 0; round < ROUNDS; round++) {
        catnap_cell_store(CATNAP_CELL_SIGNAL, 0);
        const uint32_t stamp = catnap_cell_load(CATNAP_CELL_ACTIVITY);
        const uint32_t wakes_before = PEEK(wakes);
        (void)pthread_barrier_wait(&barrier);
        maybe_yield();
        catnap_cell_store(CATNAP_CELL_SIGNAL, 1);
        const bool seen = catnap_cell_load(CATNAP_CELL_ACTIVITY) != stamp;
        (void)pthread_barrier_wait(&barrier);
        require(seen || PEEK(wakes) > wakes_before, "a wake-up was lost");
        require(PEEK(wakes) <= wakes_before + 1, "one request was signalled twice");
    }
}

int main(int count, char *arguments[])
{
    const char *test = count == 2 ? arguments[1] : "";
    if (strcmp(test, "queue") == 0) {
        beside_writers(push_events, pop_events);
    } else if (strcmp(test, "cells") == 0) {
        speed = catnap_value_open("speed");
        catnap_values_adopt(&(catnap_image_name_t){"speed"}, 1);
        beside_writers(use_cells, publish_cells);
    } else {
        require(strcmp(test, "handshake") == 0, "no such test");
        beside_writers(record_once_a_round, watch_once_a_round);
    }
    return 0;
}
