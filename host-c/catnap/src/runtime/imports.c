/* Each import checks what the policy passed and hands it on. None trusts an index or an address. */
#include "imports.h"

#include <string.h>

#include "esp_attr.h"
#include "esp_timer.h"
#include "sdkconfig.h"

#include "base/cells.h"
#include "base/faults.h"
#include "base/trace.h"
#include "base/values.h"
#include "drivers/adc.h"
#include "drivers/gpio.h"
#include "drivers/outputs.h"
#include "drivers/power.h"
#include "drivers/radio/frames.h"
#include "drivers/radio/radio.h"
#include "drivers/settings.h"
#include "drivers/usb.h"
#include "runtime/engine.h"
#include "runtime/policy.h"
#include "runtime/policy_log.h"
#include "runtime/sleep.h"
#include "runtime/timers.h"

static const char bad_role[] = "no such role";
static const char bad_cell[] = "no such cell";
static const char bad_timer[] = "no such timer";
static const char bad_address[] = "address out of bounds";

static RTC_DATA_ATTR uint32_t kept[CATNAP_MAX_KEPT_WORDS];

void catnap_imports_forget(void)
{
    memset(kept, 0, sizeof(kept));
}

static const char *import_clock_us(catnap_slot_t *slots)
{
    slots[0].i64 = esp_timer_get_time();
    return NULL;
}

static bool has_cell(uint32_t cell)
{
    return cell < CATNAP_CELL_NAMED || cell < catnap_values_cell_count();
}

static const char *import_cell_load(catnap_slot_t *slots)
{
    if (!has_cell(slots[1].u32)) {
        return bad_cell;
    }
    slots[0].u32 = catnap_cell_load(slots[1].u32);
    return NULL;
}

static const char *import_cell_store(catnap_slot_t *slots)
{
    const uint32_t cell = slots[0].u32;
    const uint32_t value = slots[1].u32;
    if (!has_cell(cell) || cell == CATNAP_CELL_RADIO) {
        return bad_cell;
    }
    if (cell == CATNAP_CELL_STATE && value >= catnap_policy_header()->state_count) {
        return "no such state";
    }
    if (cell < CATNAP_CELL_NAMED) {
        catnap_cell_store(cell, value);
    } else {
        catnap_values_store(cell, value);
    }
    return NULL;
}

static const char *import_timer_start(catnap_slot_t *slots)
{
    if (slots[0].u32 >= catnap_policy_header()->timer_count) {
        return bad_timer;
    }
    catnap_timer_start(slots[0].u32, (int32_t)slots[1].u32);
    return NULL;
}

static const char *import_timer_change(catnap_slot_t *slots)
{
    if (slots[0].u32 >= catnap_policy_header()->timer_count) {
        return bad_timer;
    }
    catnap_timer_change(slots[0].u32, (int32_t)slots[1].u32);
    return NULL;
}

static const char *import_timer_stop(catnap_slot_t *slots)
{
    if (slots[0].u32 >= catnap_policy_header()->timer_count) {
        return bad_timer;
    }
    catnap_timer_stop(slots[0].u32);
    return NULL;
}

static const char *import_setting_get(catnap_slot_t *slots)
{
    if (catnap_setting(slots[1].u32) == NULL) {
        return "no such setting";
    }
    slots[0].u32 = (uint32_t)catnap_setting_value(slots[1].u32);
    return NULL;
}

static const char *import_settings_clear(catnap_slot_t *slots)
{
    (void)slots;
    if (!catnap_policy_charge(CATNAP_COST_FLASH)) {
        return catnap_fault_flood;
    }
    catnap_settings_clear();
    return NULL;
}

static const char *import_kept_load(catnap_slot_t *slots)
{
    if (slots[1].u32 >= CATNAP_MAX_KEPT_WORDS) {
        return bad_cell;
    }
    slots[0].u32 = kept[slots[1].u32];
    return NULL;
}

static const char *import_kept_store(catnap_slot_t *slots)
{
    if (slots[0].u32 >= CATNAP_MAX_KEPT_WORDS) {
        return bad_cell;
    }
    kept[slots[0].u32] = slots[1].u32;
    return NULL;
}

static const char *import_input_read(catnap_slot_t *slots)
{
    const catnap_role_t *input = catnap_policy_role(slots[1].u32, CATNAP_ROLE_INPUT);
    if (input == NULL) {
        return bad_role;
    }
    slots[0].u32 = catnap_gpio_active(input);
    return NULL;
}

static const char *import_output_set(catnap_slot_t *slots)
{
    const catnap_role_t *output = catnap_policy_role(slots[0].u32, CATNAP_ROLE_OUTPUT);
    if (output == NULL) {
        return bad_role;
    }
    return slots[1].u32 > 100 ? "duty is over 100%" : catnap_output_set(output, slots[1].u32);
}

static const char *import_pixel_set(catnap_slot_t *slots)
{
    const catnap_role_t *pixel = catnap_policy_role(slots[0].u32, CATNAP_ROLE_PIXEL);
    if (pixel == NULL) {
        return bad_role;
    }
    catnap_pixel_set(pixel, slots[1].u32);
    return NULL;
}

static const char *import_analog_start(catnap_slot_t *slots)
{
    const catnap_role_t *input = catnap_policy_role(slots[0].u32, CATNAP_ROLE_ANALOG);
    if (input == NULL) {
        return bad_role;
    }
    catnap_adc_start(input);
    return NULL;
}

#if CONFIG_CATNAP_RADIO
static const char *import_radio_set(catnap_slot_t *slots)
{
    const uint32_t mode = slots[0].u32;
    const uint32_t channel = slots[1].u32;
    if (mode > CATNAP_RADIO_ON_DEMAND ||
        (mode != CATNAP_RADIO_OFF && (channel < 1 || channel > CATNAP_MAX_CHANNEL))) {
        return "no such radio mode or channel";
    }
    catnap_radio_request((catnap_radio_mode_t)mode, channel);
    return NULL;
}

static const char *import_radio_send(catnap_slot_t *slots)
{
    const uint8_t *data = catnap_engine_memory(slots[0].u32, slots[1].u32);
    if (data == NULL) {
        return bad_address;
    }
    if (slots[1].u32 > CATNAP_MAX_POLICY_FRAME_BYTES) {
        return "frame is over 64 bytes";
    }
    catnap_radio_send_for_policy(data, slots[1].u32);
    return NULL;
}

static const char *import_radio_read(catnap_slot_t *slots)
{
    uint8_t *data = catnap_engine_memory(slots[1].u32, slots[2].u32);
    if (data == NULL) {
        return bad_address;
    }
    slots[0].u32 = (uint32_t)catnap_frames_policy_read(data, slots[2].u32);
    return NULL;
}
#else
#define import_radio_set  NULL
#define import_radio_send NULL
#define import_radio_read NULL
#endif

static const char *import_cpu_set(catnap_slot_t *slots)
{
    return catnap_power_request(slots[0].u32, slots[1].u32, slots[2].u32 != 0) ? NULL
                                                                               : "no such clock";
}

static const char *import_usb_host(catnap_slot_t *slots)
{
    slots[0].u32 = catnap_usb_host();
    return NULL;
}

static const char *import_sleep_deep(catnap_slot_t *slots)
{
    if ((int32_t)slots[1].u32 < 0) {
        return "sleep time is negative";
    }
    catnap_wake_t wake = {
        .application = (slots[0].u32 >> CATNAP_WAKE_APPLICATION_BIT) != 0,
        .after_ms = slots[1].u32,
    };
    for (uint32_t i = 0; i < CATNAP_WAKE_APPLICATION_BIT; i++) {
        if (((slots[0].u32 >> i) & 1u) != 0) {
            const catnap_role_t *input = catnap_policy_role(i, CATNAP_ROLE_INPUT);
            if (input == NULL) {
                return bad_role;
            }
            catnap_wake_add(&wake, input);
        }
    }
    catnap_sleep_request(&wake);
    return NULL;
}

static const char *import_sleep_cancel(catnap_slot_t *slots)
{
    (void)slots;
    catnap_sleep_cancel();
    return NULL;
}

static const char *import_log(catnap_slot_t *slots)
{
    const uint32_t length = slots[1].u32;
    const uint8_t *text =
        length > CATNAP_MAX_MEMORY_BYTES ? NULL : catnap_engine_memory(slots[0].u32, length * 2);
    if (text == NULL) {
        return bad_address;
    }
    if (!catnap_policy_charge(CATNAP_COST_LOG)) {
        return catnap_fault_flood;
    }
    catnap_policy_log(text, length, (int32_t)slots[2].u32);
    catnap_trace(CATNAP_TRACE_POLICY_LOG, 0, NULL);
    return NULL;
}

static const char *import_out_of_fuel(catnap_slot_t *slots)
{
    (void)slots;
    return catnap_fault_out_of_fuel;
}

#define BIND(name, signature) {#name, signature, import_##name},
const catnap_import_t catnap_imports[] = {CATNAP_IMPORTS(BIND){NULL, NULL, NULL}};
