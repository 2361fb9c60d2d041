/* What the chip model needs inside the module: the embedded files, and a view of the public API. */
#include <math.h>
#include <stdalign.h>

#include "base/embedded.h"
#include "catnap.h"
#include "freertos/task.h"

#include "base/board.h"
#include "base/cells.h"
#include "base/image.h"
#include "base/options.h"
#include "base/values.h"
#include "model.h"
#include "update/selection.h"

#define OWNER_KEY_BYTES 65

static alignas(4)
    uint8_t board[sizeof(catnap_board_header_t) + CATNAP_MAX_BOARD_ROLES * sizeof(catnap_role_t)];
static alignas(4) uint8_t policy[CATNAP_MAX_IMAGE_BYTES];
static uint8_t owner_key[OWNER_KEY_BYTES];
static catnap_embedded_t embedded = {.board = board, .policy = policy, .owner_key = owner_key};

sim_shared_t sim_shared = {.next_timer_us = INFINITY};

/* Empty members, so that both sections exist in any firmware. */
static uint8_t rtc_data __attribute__((section("rtc_data"), used, retain));
static uint8_t rtc_noinit __attribute__((section("rtc_noinit"), used, retain));
extern uint8_t rtc_data_start[] __asm__("__start_rtc_data");
extern uint8_t rtc_data_stop[] __asm__("__stop_rtc_data");
extern uint8_t rtc_noinit_start[] __asm__("__start_rtc_noinit");
extern uint8_t rtc_noinit_stop[] __asm__("__stop_rtc_noinit");

const catnap_embedded_t *catnap_embedded(void)
{
    return &embedded;
}

void forward_trace(catnap_trace_t kind, uint32_t value, const char *detail) WRAP(catnap_trace);

void forward_trace(catnap_trace_t kind, uint32_t value, const char *detail)
{
    sim_trace(kind, value, detail);
}

/* The model then copies the files in. */
EXPORT(sim_embed) const catnap_embedded_t *sim_embed(uint32_t board_size, uint32_t policy_size)
{
    embedded.board_size = board_size;
    embedded.policy_size = policy_size;
    return &embedded;
}

EXPORT(sim_layout) uint8_t *const *sim_layout(void)
{
    static uint8_t *const bounds[] = {rtc_data_start, rtc_data_stop, rtc_noinit_start,
                                      rtc_noinit_stop};
    return bounds;
}

EXPORT(sim_shared_address) sim_shared_t *sim_shared_address(void)
{
    return &sim_shared;
}

EXPORT(sim_running_tag) uint32_t sim_running_tag(void)
{
    return CATNAP_HAS_UPDATES ? catnap_selection_running_tag() : 0;
}

EXPORT(sim_cell) uint32_t sim_cell(uint32_t cell)
{
    return catnap_cell_load(cell);
}

EXPORT(sim_value_name) const char *sim_value_name(unsigned index)
{
    return catnap_value_name(index);
}

/* What a policy publishes changes only in a call to it, or when it is stopped. */
EXPORT(sim_publish) void sim_publish(void)
{
    static catnap_stats_t told;
    catnap_stats_t stats;
    catnap_get_stats(&stats);
    if (stats.policy_calls != told.policy_calls || stats.faults != told.faults) {
        told = stats;
        sim_published(catnap_policy_name(), catnap_state_name(), stats.policy_calls);
    }
}

EXPORT(sim_run_task) void sim_run_task(TaskFunction_t code, void *argument)
{
    code(argument);
    sim_publish();
}

/* What panic_handler.c and esp_system.c call. The firmware may have the linker wrap either. */
EXPORT(sim_panic) void sim_panic(void)
{
    esp_panic_handler_disable_timg_wdts();
}

EXPORT(sim_restart) void sim_restart(void)
{
    esp_restart_noos();
}
