#include "roster.h"

#include "link/loop.h"

/* A keyboard reports every second while anything is held. */
#define SILENCE_US (5000 * US_PER_MS)

typedef struct {
    uint32_t session;
    uint32_t next;
    input_state_t delivered;
    int64_t heard_us;
} keyboard_t;

static keyboard_t keyboards[CATNAP_MAX_PEERS];

static void pass_on(unsigned peer, input_t input, roster_deliver_t deliver)
{
    if (input.kind == INPUT_RELEASE && !input_key_down(&keyboards[peer].delivered, input.key)) {
        return;
    }
    input_apply(&keyboards[peer].delivered, input);
    deliver(peer, input);
}

/* Makes up the input that brings the delivered state to `target`. */
static void catch_up(unsigned peer, const input_state_t *target, roster_deliver_t deliver)
{
    const input_state_t *delivered = &keyboards[peer].delivered;
    for (unsigned key = 0; key < INPUT_KEYS; key++) {
        const bool down = input_key_down(target, key);
        if (down != input_key_down(delivered, key)) {
            const input_t input = {.kind = down ? INPUT_PRESS : INPUT_RELEASE, .key = (uint8_t)key};
            pass_on(peer, input, deliver);
        }
    }
    if (target->stick_x != delivered->stick_x || target->stick_y != delivered->stick_y) {
        const input_t input = {.kind = INPUT_STICK, .x = target->stick_x, .y = target->stick_y};
        pass_on(peer, input, deliver);
    }
}

void roster_accept(unsigned peer, const report_t *report, int64_t now_us, roster_deliver_t deliver)
{
    keyboard_t *keyboard = &keyboards[peer];
    keyboard->heard_us = now_us;
    /* Either side has restarted, or the keyboard has given up on some input. */
    if (report->session != keyboard->session || (int32_t)(report->first - keyboard->next) > 0) {
        keyboard->session = report->session;
        keyboard->next = report->first;
    }
    const uint32_t known = keyboard->next - report->first;
    if (known > report->count) {
        return; /* overtaken by a later report */
    }
    input_state_t state = report->before;
    for (uint32_t i = 0; i < known; i++) {
        input_apply(&state, report->inputs[i]);
    }
    /* A press that was given up on is made up for only if its key is still down. */
    for (uint32_t i = known; i < report->count; i++) {
        const input_t input = report->inputs[i];
        if (input.kind == INPUT_RELEASE && !input_key_down(&keyboard->delivered, input.key)) {
            input_apply(&state, input);
        }
    }
    catch_up(peer, &state, deliver);
    for (uint32_t i = known; i < report->count; i++) {
        pass_on(peer, report->inputs[i], deliver);
    }
    keyboard->next = report->first + report->count;
}

int64_t roster_expire(int64_t now_us, roster_deliver_t deliver)
{
    static const input_state_t at_rest = {0};
    int64_t due_us = NEVER;
    for (unsigned peer = 0; peer < CATNAP_MAX_PEERS; peer++) {
        const int64_t silent_us = keyboards[peer].heard_us + SILENCE_US;
        if (input_at_rest(&keyboards[peer].delivered)) {
            continue;
        }
        if (now_us >= silent_us) {
            catch_up(peer, &at_rest, deliver);
        } else {
            due_us = earlier(due_us, silent_us);
        }
    }
    return due_us;
}

void roster_describe(unsigned peer, status_t *status)
{
    status->session = keyboards[peer].session;
    status->next = keyboards[peer].next;
}

bool roster_key_down(uint8_t key)
{
    bool down = false;
    for (unsigned peer = 0; peer < CATNAP_MAX_PEERS; peer++) {
        down = down || input_key_down(&keyboards[peer].delivered, key);
    }
    return down;
}
