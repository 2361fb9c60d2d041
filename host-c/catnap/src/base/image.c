#include "image.h"

#include <stdio.h>

#include "base/stack.h"

_Static_assert(sizeof(catnap_image_header_t) == 64, "the image format is fixed");

static bool is_name(const char *name, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (name[i] == '\0') {
            return i > 0;
        }
        if (name[i] < ' ' || name[i] > '~') {
            return false;
        }
    }
    return false;
}

/* Each entry of a table begins with its name. */
static bool are_names(const void *table, size_t count, size_t entry_size)
{
    bool sound = true;
    for (size_t i = 0; i < count; i++) {
        sound = sound && is_name((const char *)table + i * entry_size, CATNAP_NAME_SIZE);
    }
    return sound;
}

static bool tables_are_sound(const catnap_image_t *image)
{
    const catnap_image_header_t *header = image->header;
    for (unsigned i = 0; i < header->setting_count; i++) {
        const catnap_image_setting_t *setting = &image->settings[i];
        if (setting->initial < setting->min || setting->initial > setting->max) {
            return false;
        }
    }
    return is_name(header->name, sizeof(header->name)) &&
           are_names(image->roles, header->role_count, sizeof(*image->roles)) &&
           are_names(image->settings, header->setting_count, sizeof(*image->settings)) &&
           are_names(image->states, header->state_count, sizeof(*image->states)) &&
           are_names(image->values, image->value_count, sizeof(*image->values));
}

const char *catnap_image_open(catnap_image_t *image, const uint8_t *bytes, size_t size)
{
    const catnap_image_header_t *header = (const void *)bytes;
    if (size < sizeof(*header) || header->magic != CATNAP_IMAGE_MAGIC) {
        return "not a policy image";
    }
    if (header->format < 1 || header->format > CATNAP_IMAGE_FORMAT) {
        return "image format is unknown to this firmware";
    }
    if (header->size > CATNAP_MAX_IMAGE_BYTES) {
        return "image is over 32 KiB";
    }
    if (header->role_count > CATNAP_MAX_ROLES || header->setting_count > CATNAP_MAX_SETTINGS ||
        header->state_count > CATNAP_MAX_STATES || header->timer_count > CATNAP_MAX_TIMERS) {
        return "too many roles, settings, states or timers";
    }
    const size_t settings_at = sizeof(*header) + header->role_count * sizeof(*image->roles);
    const size_t states_at = settings_at + header->setting_count * sizeof(*image->settings);
    size_t values_at = states_at + header->state_count * sizeof(*image->states);
    uint32_t value_count = 0;
    if (header->format >= 2) {
        values_at += sizeof value_count;
        value_count =
            values_at <= size ? ((const uint32_t *)(const void *)(bytes + values_at))[-1] : 0;
    }
    const size_t module_at = values_at + value_count * sizeof(*image->values);
    if (header->size != size || header->module_size > size || value_count > CATNAP_MAX_VALUES ||
        module_at + header->module_size + CATNAP_IMAGE_HASH_SIZE != size) {
        return "image has the wrong length";
    }
    *image = (catnap_image_t){
        .header = header,
        .roles = (const void *)(header + 1),
        .settings = (const void *)(bytes + settings_at),
        .states = (const void *)(bytes + states_at),
        .values = (const void *)(bytes + values_at),
        .value_count = value_count,
        .module = bytes + module_at,
    };
    return tables_are_sound(image) ? NULL : "image has a bad name or range";
}

const char *catnap_image_fits(const catnap_image_t *image)
{
    static char reason[sizeof("board has no role ") + CATNAP_NAME_SIZE];
    const catnap_image_header_t *header = image->header;
    if (header->imports_version > CATNAP_IMPORTS_VERSION) {
        return "needs newer firmware";
    }
    /* To wasm3, a limit of 0 is no limit. */
    if (header->memory_bytes == 0 || header->memory_bytes > CATNAP_MAX_MEMORY_BYTES) {
        return "too much memory";
    }
    if (CATNAP_STACK_NEEDED(header->native_depth) > CONFIG_CATNAP_TASK_STACK) {
        return "needs more stack than CONFIG_CATNAP_TASK_STACK";
    }
    for (unsigned i = 0; i < header->role_count; i++) {
        const catnap_image_role_t *role = &image->roles[i];
        if (catnap_board_find((catnap_role_kind_t)role->kind, role->name, 0) == NULL) {
            (void)snprintf(reason, sizeof(reason), "board has no role %s", role->name);
            return reason;
        }
    }
    return NULL;
}
