#include "policy.h"

#include <stdatomic.h>
#include <string.h>

#include "esp_timer.h"

#include "base/cells.h"
#include "base/deadlines.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/faults.h"
#include "base/values.h"
#include "drivers/settings.h"

#define ALLOWANCE_PER_SECOND 500u
#define NO_STATE             UINT32_MAX

static catnap_engine_t engine;
static catnap_image_header_t header;
static const catnap_role_t *roles[CATNAP_MAX_ROLES];
static catnap_image_name_t states[CATNAP_MAX_STATES];

static int64_t event_due_us;
static int64_t second_ends_us;
static uint32_t spent;
static uint32_t logged_state;
static _Atomic uint32_t calls;

static const char *open_and_load(catnap_engine_t *into, catnap_image_t *image, const uint8_t *bytes,
                                 size_t size, const catnap_import_t *imports)
{
    const char *failure = catnap_image_open(image, bytes, size);
    if (failure == NULL) {
        failure = catnap_image_fits(image);
    }
    return failure != NULL ? failure : catnap_engine_load(into, image, imports);
}

const char *catnap_policy_try(const uint8_t *bytes, size_t size, const catnap_import_t *imports)
{
    catnap_engine_t trial;
    catnap_image_t image;
    const char *failure = open_and_load(&trial, &image, bytes, size, imports);
    if (failure == NULL) {
        catnap_engine_unload(&trial);
    }
    return failure;
}

const char *catnap_policy_load(const uint8_t *bytes, size_t size, const catnap_import_t *imports)
{
    catnap_image_t image;
    const char *failure = open_and_load(&engine, &image, bytes, size, imports);
    if (failure != NULL) {
        return failure;
    }
    header = *image.header;
    for (unsigned i = 0; i < header.role_count; i++) {
        const catnap_image_role_t *role = &image.roles[i];
        roles[i] = catnap_board_find((catnap_role_kind_t)role->kind, role->name, 0);
    }
    memcpy(states, image.states, header.state_count * sizeof(states[0]));
    catnap_values_adopt(image.values, image.value_count);
    catnap_settings_adopt(image.settings, header.setting_count);
    return NULL;
}

void catnap_policy_unload(void)
{
    catnap_engine_unload(&engine);
    memset(&header, 0, sizeof(header));
    memset(states, 0, sizeof(states));
    catnap_values_adopt(NULL, 0);
}

bool catnap_policy_loaded(void)
{
    return engine.runtime != NULL;
}

static const char *call(struct M3Function *function, uint32_t argument)
{
    atomic_fetch_add_explicit(&calls, 1, memory_order_relaxed);
    const char *failure = catnap_engine_call(function, argument);
    if (failure == NULL && catnap_power_state() != logged_state && header.state_count > 0) {
        logged_state = catnap_power_state();
        ESP_LOGI(CATNAP_TAG, "state %s", catnap_state_name());
    }
    return failure;
}

const char *catnap_policy_start(catnap_cause_t cause)
{
    event_due_us = esp_timer_get_time();
    second_ends_us = 0;
    logged_state = NO_STATE;
    catnap_cell_store(CATNAP_CELL_STATE, 0);
    return call(engine.start, cause);
}

/* The world may send as many events as it likes; only those that a policy asks for can be a flood.
 */
static uint32_t cost_of(uint32_t event)
{
    switch (catnap_event_kind(event)) {
    case CATNAP_EVENT_TIMER:
    case CATNAP_EVENT_ANALOG:
    case CATNAP_EVENT_RADIO:
    case CATNAP_EVENT_SENT:
        return CATNAP_COST_EVENT;
    case CATNAP_EVENT_SLEEP_REFUSED:
        return CATNAP_COST_REFUSAL;
    default:
        return 0;
    }
}

const char *catnap_policy_handle(uint32_t event, int64_t due_us)
{
    const uint32_t cost = cost_of(event);
    if (cost > 0 && !catnap_policy_charge(cost)) {
        return catnap_fault_flood;
    }
    event_due_us = due_us;
    return call(engine.on_event, event);
}

bool catnap_policy_charge(uint32_t cost)
{
    const int64_t now_us = esp_timer_get_time();
    if (now_us >= second_ends_us) {
        second_ends_us = now_us + CATNAP_MS(1000);
        spent = 0;
    }
    spent += cost;
    return spent <= ALLOWANCE_PER_SECOND;
}

const catnap_image_header_t *catnap_policy_header(void)
{
    return &header;
}

const catnap_role_t *catnap_policy_role(uint32_t index, catnap_role_kind_t kind)
{
    return index < header.role_count && roles[index]->kind == kind ? roles[index] : NULL;
}

bool catnap_policy_role_index(const catnap_role_t *role, uint32_t *index)
{
    for (uint32_t i = 0; i < header.role_count; i++) {
        if (roles[i] == role) {
            *index = i;
            return true;
        }
    }
    return false;
}

int64_t catnap_policy_due_us(void)
{
    return event_due_us;
}

uint32_t catnap_policy_calls(void)
{
    return atomic_load_explicit(&calls, memory_order_relaxed);
}

const char *catnap_policy_name(void)
{
    return header.name;
}

const char *catnap_state_name(void)
{
    return states[catnap_power_state()].name;
}
