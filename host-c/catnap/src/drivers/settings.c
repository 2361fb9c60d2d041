#include "settings.h"

#include <string.h>

#include "base/errors.h"
#include "base/events.h"
#include "drivers/flash_window.h"
#include "drivers/store.h"

/* A write takes a few milliseconds, unless NVS has to erase a page first. */
#define WRITE_MS 80

static catnap_image_setting_t declared[CATNAP_MAX_SETTINGS];
static int32_t values[CATNAP_MAX_SETTINGS];
static unsigned count;

static uint32_t unsaved; /* a bit for each setting */
static bool erase_pending;
static esp_err_t last_write;

static bool is_pending(void)
{
    return erase_pending || unsaved != 0;
}

static esp_err_t write_pending(void)
{
    const uint32_t which = unsaved;
    const bool erase = erase_pending;
    unsaved = 0;
    erase_pending = false;
    if (erase) {
        CATNAP_TRY(catnap_store_erase_settings());
    }
    for (unsigned i = 0; i < count; i++) {
        if (((which >> i) & 1u) != 0) {
            CATNAP_TRY(catnap_store_write_setting(&declared[i], values[i]));
        }
    }
    return ESP_OK;
}

static void save(void)
{
    last_write = write_pending();
    catnap_notify(CATNAP_NOTIFY_UPDATE);
}

static bool in_range(unsigned index, int32_t value)
{
    return value >= declared[index].min && value <= declared[index].max;
}

void catnap_settings_adopt(const catnap_image_setting_t *settings, unsigned size)
{
    if (is_pending()) {
        save();
    }
    count = size;
    for (unsigned i = 0; i < count; i++) {
        declared[i] = settings[i];
        bool is_old = false;
        /* Another policy may have stored a value that this one cannot take. It stays stored. */
        if (!catnap_store_read_setting(&declared[i], &values[i], &is_old) ||
            !in_range(i, values[i])) {
            values[i] = declared[i].initial;
        } else if (is_old) {
            unsaved |= 1u << i;
        }
    }
    if (is_pending()) {
        save();
    }
}

const catnap_image_setting_t *catnap_setting(unsigned index)
{
    return index < count ? &declared[index] : NULL;
}

int32_t catnap_setting_value(unsigned index)
{
    return values[index];
}

esp_err_t catnap_settings_set(const char *name, int32_t value, uint32_t *event)
{
    for (unsigned i = 0; i < count; i++) {
        if (strncmp(declared[i].name, name, CATNAP_NAME_SIZE) != 0) {
            continue;
        }
        if (!in_range(i, value)) {
            return ESP_ERR_INVALID_ARG;
        }
        values[i] = value;
        unsaved |= 1u << i;
        catnap_notify(CATNAP_NOTIFY_FLASH);
        *event = catnap_event(CATNAP_EVENT_SETTING, i, 0);
        return ESP_OK;
    }
    return ESP_ERR_NOT_FOUND;
}

void catnap_settings_clear(void)
{
    for (unsigned i = 0; i < count; i++) {
        if (values[i] != declared[i].initial) {
            values[i] = declared[i].initial;
            catnap_events_post(catnap_event(CATNAP_EVENT_SETTING, i, 0));
        }
    }
    unsaved = 0;
    erase_pending = true;
    catnap_notify(CATNAP_NOTIFY_FLASH);
}

esp_err_t catnap_settings_saved(void)
{
    return is_pending() ? ESP_ERR_NOT_FINISHED : last_write;
}

void catnap_settings_step(void)
{
    if (is_pending() && catnap_flash_window(WRITE_MS)) {
        save();
    }
}
