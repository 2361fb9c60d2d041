#include "wheel.h"

#include "lines.h"
#include "link.h"

/* A wheel that rests on the edge of a contact can flicker for ever. Turning moves both in turn. */
#define MAX_FLICKERS 8

/* Quarter steps from one pair of contacts to another. Contact 0 is bit 0, and closes first in the
 * positive direction. Both changing at once says nothing of the direction. */
static const int8_t QUARTERS[4][4] = {
    {0, +1, -1, 0},
    {-1, 0, 0, +1},
    {+1, 0, 0, -1},
    {0, -1, +1, 0},
};

static line_t *contacts[2];

static struct {
    bool known; /* a wheel found between detents at boot has not moved */
    unsigned closed;
    unsigned last_change;
    unsigned flickers;
    int quarters; /* since the last detent */
    int detents;  /* that the link had no room for */
} wheel;

static bool has_wheel(void)
{
    return contacts[0] != NULL && contacts[1] != NULL;
}

bool wheel_open(const loop_t *loop)
{
    contacts[0] = line_open("wheel", 0, loop);
    contacts[1] = line_open("wheel", 1, loop);
    return has_wheel();
}

static void turn_to(unsigned closed)
{
    const unsigned change = closed ^ wheel.closed;
    if (change != wheel.last_change) {
        wheel.last_change = change;
        wheel.flickers = 0;
    }
    if (wheel.flickers < MAX_FLICKERS) {
        wheel.flickers++;
        catnap_record_activity();
    }
    wheel.quarters += QUARTERS[wheel.closed][closed];
    if (closed == 0) {
        /* Two quarters are enough, so one missed position does not lose the detent. */
        wheel.detents += (wheel.quarters >= 2) - (wheel.quarters <= -2);
        wheel.quarters = 0;
    }
}

void wheel_scan(scan_t *scan)
{
    if (!has_wheel()) {
        return;
    }
    unsigned closed = 0;
    for (unsigned i = 0; i < 2; i++) {
        const bool active = line_is_active(contacts[i]);
        line_watch(contacts[i], active);
        closed |= (unsigned)active << i;
    }
    if (wheel.known && closed != wheel.closed) {
        turn_to(closed);
    }
    wheel.known = true;
    wheel.closed = closed;
    const input_t detent = {.kind = INPUT_WHEEL, .y = wheel.detents > 0 ? 1 : -1};
    if (wheel.detents != 0 && link_report(detent, scan->now_us)) {
        wheel.detents -= detent.y;
    }
    if (wheel.detents != 0) {
        scan_again_by(scan, scan->now_us + US_PER_MS);
    }
}

void wheel_park(catnap_sleep_plan_t *plan)
{
    for (unsigned i = 0; i < 2 && has_wheel(); i++) {
        const bool flickers = wheel.flickers == MAX_FLICKERS && wheel.last_change == 1u << i;
        if (flickers) {
            line_unwatch(contacts[i]);
        } else {
            line_park(contacts[i], plan);
        }
    }
}
