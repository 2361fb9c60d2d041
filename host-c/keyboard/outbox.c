#include "outbox.h"

#include "link/loop.h"

#define SLOTS 256u
/* Only the link may drop the oldest input, so it keeps this much room for the scanner. */
#define HEADROOM   32u
#define MAX_AGE_US (2000 * US_PER_MS)

static struct {
    input_t inputs[SLOTS];
    int64_t made_us[SLOTS];
    _Atomic uint32_t first;
    _Atomic uint32_t end;
    /* Dropped input counts here too: that is how a lost release still lifts its key. */
    input_state_t before;
} outbox;

static uint32_t length(void)
{
    return atomic_load(&outbox.end) - atomic_load(&outbox.first);
}

static void remove_oldest(void)
{
    input_apply(&outbox.before, outbox.inputs[outbox_first() % SLOTS]);
    atomic_fetch_add(&outbox.first, 1);
}

bool outbox_put(input_t input, int64_t now_us)
{
    if (length() == SLOTS) {
        return false;
    }
    const uint32_t slot = atomic_load(&outbox.end) % SLOTS;
    outbox.inputs[slot] = input;
    outbox.made_us[slot] = now_us;
    atomic_fetch_add(&outbox.end, 1);
    return true;
}

bool outbox_is_empty(void)
{
    return length() == 0;
}

uint32_t outbox_first(void)
{
    return atomic_load(&outbox.first);
}

uint32_t outbox_end(void)
{
    return atomic_load(&outbox.end);
}

int64_t outbox_made_us(uint32_t number)
{
    return outbox.made_us[number % SLOTS];
}

void outbox_describe(report_t *report)
{
    const uint32_t waiting = length();
    report->first = atomic_load(&outbox.first);
    report->before = outbox.before;
    report->count = waiting < FRAME_MAX_INPUTS ? waiting : FRAME_MAX_INPUTS;
    for (unsigned i = 0; i < report->count; i++) {
        report->inputs[i] = outbox.inputs[(report->first + i) % SLOTS];
    }
}

void outbox_acknowledge(uint32_t next)
{
    const uint32_t count = next - atomic_load(&outbox.first);
    if (count > length()) {
        return; /* the answer to an older report */
    }
    for (uint32_t i = 0; i < count; i++) {
        remove_oldest();
    }
}

unsigned outbox_expire(int64_t now_us)
{
    unsigned dropped = 0;
    while (dropped < SLOTS && (outbox_expiry_us() <= now_us || length() > SLOTS - HEADROOM)) {
        remove_oldest();
        dropped++;
    }
    return dropped;
}

int64_t outbox_expiry_us(void)
{
    return outbox_is_empty() ? NEVER : outbox_made_us(outbox_first()) + MAX_AGE_US;
}

bool outbox_leaves_input_held(void)
{
    return !input_at_rest(&outbox.before);
}
