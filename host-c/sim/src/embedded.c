/* The embedded files and the bounds of RTC memory, for the simulator and for specs. */
#include "base/embedded.h"

#include <stdalign.h>

#include "base/board.h"
#include "model.h"

#define OWNER_KEY_BYTES 65

static alignas(4)
    uint8_t board[sizeof(catnap_board_header_t) + CATNAP_MAX_BOARD_ROLES * sizeof(catnap_role_t)];
static alignas(4) uint8_t policy[CATNAP_MAX_IMAGE_BYTES];
static uint8_t owner_key[OWNER_KEY_BYTES];
static catnap_embedded_t embedded = {.board = board, .policy = policy, .owner_key = owner_key};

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

/* The caller then copies the files in. */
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
