/*
 * catnap: a WebAssembly power policy, and what an application needs to live with it.
 *
 * Each call says where it may be made:
 *   any     from a task or an interrupt. It takes no lock and never waits. Like most of ESP-IDF it
 *           lives in flash, so not from a handler registered with ESP_INTR_FLAG_IRAM.
 *   task    from any task. It takes no lock of catnap's, but may call an ESP-IDF driver.
 *   set-up  from app_main, before catnap_start().
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "catnap_compat.h"
#include "esp_err.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Starting ---- */

/* set-up. Reads the board and puts its outputs at their safe level. Call it first of all; an
 * application that needs nothing but catnap_start() may leave it out. */
esp_err_t catnap_init(void);

/* task. Starts the policy. Call it once. */
esp_err_t catnap_start(void);

/* ---- Activity ---- */

/* any. Someone is using the device. One atomic store, unless the policy asked to be told. */
void catnap_record_activity(void);

/* any. Someone pressed a key of the application's own. Unless a pin shows that there is no USB
 * power, the chip then stays out of light sleep for 3 s, so that a host can find it. */
void catnap_look_for_host(void);

/* any. Cuts every motor here and now, then tells the policy. They stay off until the chip boots,
 * which any wake from deep sleep does too, or until a push or a rollback. A fault does not end it.
 */
void catnap_emergency_stop(void);

/* ---- What the policy publishes ---- */

/* any, and one relaxed load. The state's index, in the order that the policy declares them. */
uint32_t catnap_power_state(void);
bool catnap_radio_enabled(void);

/* A number that a policy publishes with `Published.named(name)`. */
typedef struct catnap_value catnap_value_t;

/* set-up. The handle serves every policy that runs, and `name` must stay valid. Up to 8 names can
 * be open. Returns NULL, and logs why, if this one cannot be. */
const catnap_value_t *catnap_value_open(const char *name);

/* any, and one relaxed load. 0 for NULL, and until the running policy has stored the value. */
uint32_t catnap_value_load(const catnap_value_t *value);

#define CATNAP_USER_CELLS 4

/* any. Words that the application and the policy share. A store reaches the policy as an event. */
uint32_t catnap_user_load(unsigned cell);
void catnap_user_store(unsigned cell, uint32_t value);

/* any. Names for logs and displays; "" while no policy runs. The text changes at a swap. */
const char *catnap_state_name(void);
const char *catnap_policy_name(void);

/* ---- Hooks ---- */

/* GPIO masks that the application fills in before deep sleep. */
typedef struct {
    uint64_t wake_low;  /* wake when one of these is low; it gets a pull-up */
    uint64_t wake_high; /* wake when one of these is high; it gets a pull-down */
    uint64_t hold;      /* keep these outputs as they are until the application releases them */
} catnap_sleep_plan_t;

/* Any member may be NULL. None may wait. */
typedef struct {
    /* In catnap's task: a published value has changed, or the radio has come up or gone down. */
    void (*changed)(void);
    /* In catnap's task: park your pins and fill in the plan, or return false to stay awake. */
    bool (*before_sleep)(catnap_sleep_plan_t *plan);
    /* In catnap's task: the chip stayed awake after before_sleep. Configure your pins again. */
    void (*sleep_refused)(void);
    /* In the Wi-Fi task: a frame from a paired peer. Copy it and return. */
    void (*received)(unsigned peer, const uint8_t *data, size_t size);
    /* In the Wi-Fi task: the outcome of catnap_radio_send(), as the peer's radio reported it. */
    void (*sent)(bool delivered);
} catnap_hooks_t;

#define CATNAP_MAX_HOOKS 4

/* set-up. `hooks` must stay valid. */
esp_err_t catnap_add_hooks(const catnap_hooks_t *hooks);

/* ---- The board ---- */

typedef enum {
    CATNAP_ROLE_INPUT = 1,
    CATNAP_ROLE_OUTPUT = 2,
    CATNAP_ROLE_PIXEL = 3,
    CATNAP_ROLE_ANALOG = 4,
    CATNAP_ROLE_SUPPLY = 5,
    CATNAP_ROLE_USB_SENSE = 6,
    CATNAP_ROLE_RADIO_SWITCH = 7,
    CATNAP_ROLE_DRIVE = 8, /* a line that the application drives, such as a matrix row */
    CATNAP_ROLE_SENSE = 9, /* a line that the application reads, such as a matrix column */
} catnap_role_kind_t;

#define CATNAP_ROLE_ACTIVE_LOW 0x01u
#define CATNAP_ROLE_WAKES      0x02u /* may end deep sleep */
#define CATNAP_ROLE_MOTOR      0x04u /* off for flash writes, faults and the emergency stop */
#define CATNAP_ROLE_NO_SUPPLY  0xffu
#define CATNAP_NAME_SIZE       16

/* One pin's job, as the board file gave it. */
typedef struct {
    char name[CATNAP_NAME_SIZE];
    uint8_t kind;
    uint8_t gpio;
    uint8_t flags;
    uint8_t index;      /* its place among the lines of one name, or in the pixel chain */
    uint8_t exclusive;  /* outputs that share a bit here are never on together */
    uint8_t supply;     /* the place of its switch in the board's table */
    uint16_t settle_us; /* from supply on until it can be used */
    uint32_t rate;      /* output: PWM in Hz, or 0. Analog: the divider's ratio in millionths */
    uint32_t max_on_ms; /* 0 for no limit */
} catnap_role_t;

/* any, after catnap_init(). NULL when the board has no such role. */
const catnap_role_t *catnap_board_find(catnap_role_kind_t kind, const char *name, unsigned index);

/* any, after catnap_init(). Whether the board file makes this device a gateway. There, a frame from
 * another device's policy goes to the `received` hook, behind the two bytes 0 and 2. */
bool catnap_board_is_gateway(void);

/* any. Sets a pixel to 0xRRGGBB. catnap's task sends it, and switches the supply. */
void catnap_pixel_set(const catnap_role_t *pixel, uint32_t rgb);

/* task. Reads `count` analog roles that share a supply, in millivolts ahead of their dividers. It
 * spins until the supply is steady. ESP_ERR_TIMEOUT: the converter was in use, so try again. */
esp_err_t catnap_analog_read(const catnap_role_t *const roles[], size_t count, uint32_t mv[]);

/* ---- The radio. The policy starts and stops it; frames go to paired peers, encrypted. ---- */

/* Without CONFIG_CATNAP_RADIO it has no peers and is never ready. */

#define CATNAP_MAX_PEERS       6
#define CATNAP_RADIO_MAX_BYTES 249

/* any. The radio is up, on its channel, with its peers. */
bool catnap_radio_ready(void);

/* any. Peers are numbered from 0. */
unsigned catnap_radio_peer_count(void);

/* task. Sends a frame. After ESP_OK the `sent` hook follows, unless the radio stops first; wait
 * for it before the next. ESP_ERR_INVALID_STATE: the radio is not ready. */
esp_err_t catnap_radio_send(unsigned peer, const void *data, size_t size);

/* task. Keeps the receiver on while a reply is due. Calls do not nest; a radio stop ends it. */
esp_err_t catnap_radio_listen(bool listen);

/* ---- Tasks that run to completion ---- */

typedef struct {
    const char *name;
    uint32_t stack_bytes;
    unsigned priority;
    /* Runs once for any number of wakes, with their reasons joined. */
    void (*step)(uint32_t reasons);
} catnap_task_config_t;

typedef struct {
    const catnap_task_config_t *config;
    void *handle;
} catnap_task_t;

/* task. Starts a task on catnap's core. So one with a higher priority than catnap's is never
 * halfway through a step while a hook runs. Both arguments must stay valid. */
esp_err_t catnap_task_start(catnap_task_t *task, const catnap_task_config_t *config);

/* any. Makes the task step. `reasons` is a set of bits of the caller's own, and not 0. */
void catnap_task_wake(const catnap_task_t *task, uint32_t reasons);

/* ---- Counters, since boot ---- */

typedef struct {
    uint32_t policy_calls;
    uint32_t faults;
    uint32_t events_dropped;
    uint32_t sleeps_refused;
} catnap_stats_t;

/* any. */
void catnap_get_stats(catnap_stats_t *stats);

#ifdef __cplusplus
}
#endif
