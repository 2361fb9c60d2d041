#include "usb.h"

#include "driver/usb_serial_jtag.h"
#include "esp_pm.h"
#include "esp_timer.h"

#include "board.h"
#include "check.h"
#include "deadlines.h"
#include "gpio.h"
#include "host.h"
#include "supervisor.h"

/* Long enough for a host to enumerate the port. */
#define WINDOW_US CATNAP_MS(3000)

/* Nothing interrupts when a host goes quiet. While there is one, it pays for the polling. */
#define POLL_US CATNAP_MS(1000)

/* How often to look for one in the window, if a pin says that there is USB power. */
#define SEARCH_US CATNAP_MS(100)

/* ESP-IDF assumes a host at boot, and takes a few ticks to notice that there is none. */
#define DOUBT_US CATNAP_MS(30)

static esp_pm_lock_handle_t no_light_sleep;
static bool locked;
static const catnap_role_t *_Atomic sense; /* NULL on a board with no such pin */
static bool host;                          /* as the policy was last told */
static int64_t doubt_until_us;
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
    catnap_host_wake(CATNAP_WAKE_USB);
}

esp_err_t catnap_usb_init(catnap_cause_t boot)
{
    const catnap_role_t *found = NULL;
    sense = catnap_board_collect(CATNAP_ROLE_USB_SENSE, &found, 1) == 1 ? found : NULL;
    doubt_until_us = esp_timer_get_time() + DOUBT_US;
    CATNAP_TRY(esp_pm_lock_create(ESP_PM_NO_LIGHT_SLEEP, 0, "usb", &no_light_sleep));
    /* Nobody is at hand for a timer's wake, and three seconds of each would drain a sensor. */
    open_window(boot != CATNAP_CAUSE_TIMER);
    return ESP_OK;
}

void catnap_usb_power_changed(bool present)
{
    if (present) {
        open_window(true);
    } else {
        catnap_host_wake(CATNAP_WAKE_USB);
    }
}

void catnap_look_for_host(void)
{
    if (sense == NULL) {
        catnap_host_wake(CATNAP_WAKE_PRESS);
    }
}

/* A press must not delay deep sleep; after that, the next press is a boot. */
void catnap_usb_pressed(void)
{
    open_window(false);
}

static bool sees_host(void)
{
    return usb_serial_jtag_is_connected() && esp_timer_get_time() >= doubt_until_us &&
           (sense == NULL || catnap_gpio_active(sense));
}

bool catnap_usb_host(void)
{
    return host;
}

bool catnap_usb_postpones_sleep(void)
{
    return esp_timer_get_time() < no_deep_sleep_until_us;
}

void catnap_usb_step(void)
{
    const int64_t now_us = esp_timer_get_time();
    const bool connected = sees_host();
    const bool in_window = now_us < no_light_sleep_until_us;
    lock(connected || in_window);
    if (now_us < doubt_until_us) {
        catnap_deadline_set(CATNAP_DEADLINE_USB, doubt_until_us);
    } else if (in_window && !connected && sense != NULL && catnap_gpio_active(sense)) {
        catnap_deadline_set(CATNAP_DEADLINE_USB, now_us + SEARCH_US);
    } else if (now_us < no_deep_sleep_until_us) {
        catnap_deadline_set(CATNAP_DEADLINE_USB, no_deep_sleep_until_us);
    } else if (in_window) {
        catnap_deadline_set(CATNAP_DEADLINE_USB, no_light_sleep_until_us);
    } else if (connected) {
        catnap_deadline_set(CATNAP_DEADLINE_USB, now_us + POLL_US);
    }
    if (connected != host) {
        host = connected;
        ESP_LOGI(CATNAP_TAG, "USB host %s", host ? "attached" : "gone");
        catnap_supervisor_deliver(catnap_event(CATNAP_EVENT_USB, 0, host));
    }
}

/* With no pin to say so, a host that came while the chip happened to be awake is seen here. */
void catnap_usb_settle(void)
{
    if (sense == NULL && !host && sees_host()) {
        catnap_host_wake(CATNAP_WAKE_USB);
    }
}
