/*
 * What a spec does to the shim. This file takes the place of the updater, because on a device it is
 * the updater that changes a setting, swaps the policy and puts deep sleep off.
 */
#include <string.h>

#include "base/embedded.h"
#include "base/events.h"
#include "device.h"
#include "drivers/radio/frames.h"
#include "drivers/radio/peers.h"
#include "drivers/settings.h"
#include "runtime/imports.h"
#include "runtime/supervisor.h"
#include "update/update.h"

#define NO_SETTING UINT32_MAX

static uint32_t setting_to_change = NO_SETTING;
static int32_t new_value;
static uint64_t application_pins;

static bool add_application_pins(catnap_sleep_plan_t *plan)
{
    plan->wake_high |= application_pins;
    return true;
}

/* This is app_main. The application can wake the chip on one pin. */
EXPORT(spec_start) esp_err_t spec_start(uint32_t application_pin)
{
    static const catnap_hooks_t hooks = {.before_sleep = add_application_pins};
    application_pins = 1ULL << application_pin;
    const esp_err_t err = catnap_add_hooks(&hooks);
    return err == ESP_OK ? catnap_start() : err;
}

/* Makes catnap's task step, so that it carries out whatever is waiting. */
EXPORT(spec_step) void spec_step(void)
{
    catnap_notify(CATNAP_NOTIFY_UPDATE);
}

EXPORT(spec_set) void spec_set(uint32_t setting, int32_t value)
{
    setting_to_change = setting;
    new_value = value;
    spec_step();
}

EXPORT(spec_swap) void spec_swap(void)
{
    catnap_supervisor_swap();
    spec_step();
}

EXPORT(spec_fault) void spec_fault(void)
{
    catnap_supervisor_fault("the spec asked for a fault");
}

/* `frame` begins with a spare byte for the port. */
EXPORT(spec_receive) void spec_receive(uint8_t *frame, size_t size)
{
    frame[0] = CATNAP_PORT_POLICY;
    catnap_frames_received(catnap_peer(0)->mac, false, frame, size);
}

/* Calls an import as the policy would. Returns NULL, or the reason why it failed. */
EXPORT(spec_call) const char *spec_call(const char *name, catnap_slot_t *slots)
{
    for (const catnap_import_t *import = catnap_imports; import->name != NULL; import++) {
        if (strcmp(import->name, name) == 0) {
            return import->call(slots);
        }
    }
    return "unknown import";
}

void catnap_update_step(void)
{
    const catnap_image_setting_t *setting = catnap_setting(setting_to_change);
    uint32_t event = CATNAP_NO_EVENT;
    setting_to_change = NO_SETTING;
    if (setting != NULL && catnap_settings_set(setting->name, new_value, &event) == ESP_OK) {
        catnap_supervisor_deliver(event);
    }
}

bool catnap_update_allows_sleep(uint32_t sleep_ms)
{
    (void)sleep_ms;
    return !device_is_sleep_postponed();
}

esp_err_t catnap_update_init(catnap_cause_t boot)
{
    (void)boot;
    return ESP_OK;
}

void catnap_update_work(void)
{
}

static const uint8_t *built_in_image(size_t *size)
{
    *size = catnap_embedded()->policy_size;
    return catnap_embedded()->policy;
}

static void ignore_load(const char *failure, catnap_cause_t cause)
{
    (void)failure;
    (void)cause;
}

static bool never_fall_back(const char *reason)
{
    (void)reason;
    return false;
}

const catnap_policy_source_t catnap_update_source = {built_in_image, ignore_load, never_fall_back};
