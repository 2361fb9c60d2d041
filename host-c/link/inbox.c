#include "inbox.h"

#include <stdatomic.h>
#include <string.h>

static inbox_frame_t frames[INBOX_SLOTS];
static _Atomic uint32_t written;
static _Atomic uint32_t removed;
static _Atomic uint32_t overflows;

void inbox_put(unsigned peer, const uint8_t *bytes, size_t size)
{
    if (peer >= CATNAP_MAX_PEERS || size > CATNAP_RADIO_MAX_BYTES) {
        return;
    }
    const uint32_t place = atomic_load(&written);
    if (place - atomic_load(&removed) == INBOX_SLOTS) {
        atomic_fetch_add(&overflows, 1);
        return;
    }
    inbox_frame_t *frame = &frames[place % INBOX_SLOTS];
    frame->peer = (uint8_t)peer;
    frame->size = (uint8_t)size;
    memcpy(frame->bytes, bytes, size);
    atomic_store(&written, place + 1);
}

const inbox_frame_t *inbox_peek(void)
{
    const uint32_t place = atomic_load(&removed);
    return place == atomic_load(&written) ? NULL : &frames[place % INBOX_SLOTS];
}

void inbox_remove(void)
{
    atomic_fetch_add(&removed, 1);
}

uint32_t inbox_take_overflows(void)
{
    return atomic_exchange(&overflows, 0);
}
