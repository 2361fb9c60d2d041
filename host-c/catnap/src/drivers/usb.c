#include "usb.h"

#include "driver/usb_serial_jtag.h"
#include "esp_pm.h"
#include "esp_timer.h"

#include "base/board.h"
#include "base/deadlines.h"
#include "base/errors.h"
#include "base/events.h"
#include "drivers/gpio.h"

/* Long enough for a host to enumerate the port. */
#define WINDOW_US CATNAP_MS(3000)

/* How often to look for a host in that time. */
#define SEARCH_US CATNAP_MS(100)

/* With no sense pin, nothing interrupts when a host goes. The host powers this polling. */
#define POLL_US CATNAP_MS(750)

/* ESP-IDF reports no host for a tick whenever it has missed a few frames. So a host is gone only
 * after this many looks in a row have not found it. */
#define MISSES_FOR_GONE 10u
#define RECHECK_US      CATNAP_MS(23)

/* ESP-IDF assumes a host at boot, and takes a few ticks to notice that there is none. */
#define UNDECIDED_US CATNAP_MS(30)

static esp_pm_lock_handle_t no_light_sleep;
static bool locked;
static const catnap_role_t *_Atomic sense; /* NULL on a board with no such pin */
static _Atomic bool host;                  /* as the policy was last told */
static bool was_unplugged;                 /* since the last step */
static unsigned misses;
static int64_t undecided_until_us;
static int64_t no_light_sleep_until_us;
static int64_t no_deep_sleep_until_us;

static void lock(bool wanted)
{
    if (wanted != locked) {
        locked = wanted;
        CATNAP_REPORT(wanted ? esp_pm_lock_acquire(no_light_sleep)
                             : esp_pm_lock_release(no_light_sleep));
    }
}

static void open_window(bool for_deep_sleep_too)
{
    no_light_sleep_until_us = esp_timer_get_time() + WINDOW_US;
    if (for_deep_sleep_too) {
        no_deep_sleep_until_us = no_light_sleep_until_us;
    }
    lock(true);
    catnap_notify(CATNAP_NOTIFY_USB);
}

esp_err_t catnap_usb_init(catnap_cause_t boot)
{
    const catnap_role_t *found = NULL;
    sense = catnap_board_collect(CATNAP_ROLE_USB_SENSE, &found, 1) == 1 ? found : NULL;
    undecided_until_us = esp_timer_get_time() + UNDECIDED_US;
    CATNAP_TRY(esp_pm_lock_create(ESP_PM_NO_LIGHT_SLEEP, 0, "usb", &no_light_sleep));
    /* No person is there at a timer's wake, and waiting 3 s each time would drain a sensor. */
    open_window(boot != CATNAP_CAUSE_TIMER);
    return ESP_OK;
}

void catnap_usb_power_changed(bool present)
{
    if (present) {
        open_window(true);
    } else {
        was_unplugged = true;
        catnap_notify(CATNAP_NOTIFY_USB);
    }
}

/* A board with no sense pin is taken to have USB power. */
static bool has_power(void)
{
    return sense == NULL || catnap_gpio_active(sense);
}

/* USB power with no host may be a computer that was asleep when the cable went in. */
void catnap_look_for_host(void)
{
    if (sense == NULL || (!host && has_power())) {
        catnap_notify(CATNAP_NOTIFY_PRESS);
    }
}

/* A press must not delay deep sleep; after that, the next press is a boot. */
void catnap_usb_pressed(void)
{
    open_window(false);
}

static bool sees_host(void)
{
    return usb_serial_jtag_is_connected() && esp_timer_get_time() >= undecided_until_us &&
           has_power();
}

/* A computer that suspends sends no frames, but it still has the port, and light sleep would take
 * that away. So where a pin senses USB power, a host stays for as long as its power does. */
static bool has_host(void)
{
    const bool was_there = host && !was_unplugged;
    was_unplugged = false;
    if (sees_host()) {
        misses = 0;
        return true;
    }
    return was_there && (sense != NULL ? has_power() : ++misses < MISSES_FOR_GONE);
}

static int64_t next_check_us(int64_t now_us, bool connected)
{
    if (now_us < undecided_until_us) {
        return undecided_until_us;
    }
    int64_t next_us = CATNAP_NEVER;
    if (connected && sense == NULL) {
        next_us = now_us + (misses > 0 ? RECHECK_US : POLL_US);
    } else if (!connected && now_us < no_light_sleep_until_us && has_power()) {
        next_us = now_us + SEARCH_US;
    }
    const int64_t end_us =
        now_us < no_deep_sleep_until_us ? no_deep_sleep_until_us : no_light_sleep_until_us;
    return now_us < end_us && end_us < next_us ? end_us : next_us;
}

bool catnap_usb_host(void)
{
    return host;
}

bool catnap_usb_postpones_sleep(void)
{
    return esp_timer_get_time() < no_deep_sleep_until_us;
}

uint32_t catnap_usb_step(void)
{
    const int64_t now_us = esp_timer_get_time();
    const bool connected = has_host();
    const int64_t next_us = next_check_us(now_us, connected);
    lock(connected || now_us < no_light_sleep_until_us);
    if (next_us != CATNAP_NEVER) {
        catnap_deadline_set(CATNAP_DEADLINE_USB, next_us);
    }
    if (connected == host) {
        return CATNAP_NO_EVENT;
    }
    host = connected;
    ESP_LOGI(CATNAP_TAG, "USB host %s", connected ? "attached" : "gone");
    return catnap_event(CATNAP_EVENT_USB, 0, connected ? 1u : 0u);
}

/* A host that came after the wait for it, while the chip happened to be awake, is seen here. */
void catnap_usb_apply(void)
{
    if (!host && sees_host()) {
        catnap_notify(CATNAP_NOTIFY_USB);
    }
}
