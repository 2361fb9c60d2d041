#include "store.h"

#include "nvs.h"
#include "nvs_flash.h"

#include "base/errors.h"

/* By name, a blob of records, the latest first. The namespace carries the format's version. */
#define SETTINGS_NAMESPACE "catnap.v2"
#define MAX_RECORDS        4

/* By name, an i32. It counts only while format 2 has nothing of that name. */
#define OLD_SETTINGS_NAMESPACE "catnap.v1"

/* One blob, so that a power cut leaves the old list or the new. Its key is the format's version. */
#define PEERS_NAMESPACE "catnap.peers"
#define PEERS_KEY       "v1"

typedef struct {
    uint32_t unit;
    int32_t value;
} record_t;

/* A namespace, or the reason why it could not be opened. */
typedef struct {
    nvs_handle_t handle;
    esp_err_t err;
} space_t;

static space_t settings;
static space_t old_settings;
static space_t peer_list;

static void open_space(space_t *space, const char *name, nvs_open_mode_t mode, esp_err_t init)
{
    space->err = init != ESP_OK ? init : nvs_open(name, mode, &space->handle);
}

void catnap_store_init(void)
{
    const esp_err_t init = nvs_flash_init();
    open_space(&settings, SETTINGS_NAMESPACE, NVS_READWRITE, init);
    open_space(&peer_list, PEERS_NAMESPACE, NVS_READWRITE, init);
    /* Opening it for writing would create it on a device that never had it. */
    open_space(&old_settings, OLD_SETTINGS_NAMESPACE, NVS_READONLY, init);
    if (old_settings.err == ESP_OK) {
        nvs_close(old_settings.handle);
        open_space(&old_settings, OLD_SETTINGS_NAMESPACE, NVS_READWRITE, init);
    }
    const esp_err_t err = settings.err != ESP_OK ? settings.err : peer_list.err;
    if (err != ESP_OK) {
        ESP_LOGE(CATNAP_TAG,
                 "NVS cannot be used (%s), and was not erased: running on default settings",
                 esp_err_to_name(err));
    }
}

static size_t read_blob(const space_t *space, const char *key, void *blob, size_t room)
{
    if (space->err != ESP_OK) {
        return 0;
    }
    const esp_err_t err = nvs_get_blob(space->handle, key, blob, &room);
    return err != ESP_ERR_NVS_NOT_FOUND && CATNAP_OK(err) ? room : 0;
}

static esp_err_t write_blob(const space_t *space, const char *key, const void *blob, size_t size)
{
    CATNAP_TRY(space->err);
    CATNAP_TRY(nvs_set_blob(space->handle, key, blob, size));
    return nvs_commit(space->handle);
}

static size_t read_records(const char *name, record_t records[MAX_RECORDS])
{
    return read_blob(&settings, name, records, MAX_RECORDS * sizeof *records) / sizeof *records;
}

bool catnap_store_read_setting(const catnap_image_setting_t *setting, int32_t *value, bool *is_old)
{
    record_t records[MAX_RECORDS];
    const size_t count = read_records(setting->name, records);
    *is_old = count == 0 && old_settings.err == ESP_OK &&
              nvs_get_i32(old_settings.handle, setting->name, value) == ESP_OK;
    for (size_t i = 0; i < count; i++) {
        if (records[i].unit == setting->unit) {
            *value = records[i].value;
            return true;
        }
    }
    return *is_old;
}

esp_err_t catnap_store_write_setting(const catnap_image_setting_t *setting, int32_t value)
{
    record_t before[MAX_RECORDS];
    record_t records[MAX_RECORDS] = {{setting->unit, value}};
    const size_t count = read_records(setting->name, before);
    size_t kept = 1;
    for (size_t i = 0; i < count && kept < MAX_RECORDS; i++) {
        if (before[i].unit != setting->unit) {
            records[kept++] = before[i];
        }
    }
    return write_blob(&settings, setting->name, records, kept * sizeof records[0]);
}

static esp_err_t erase(const space_t *space)
{
    CATNAP_TRY(space->err);
    CATNAP_TRY(nvs_erase_all(space->handle));
    return nvs_commit(space->handle);
}

/* Format 1 goes first, so that a power cut cannot bring one of its values back. */
esp_err_t catnap_store_erase_settings(void)
{
    if (old_settings.err == ESP_OK) {
        CATNAP_TRY(erase(&old_settings));
    }
    return erase(&settings);
}

size_t catnap_store_read_peers(void *peers, size_t room)
{
    return read_blob(&peer_list, PEERS_KEY, peers, room);
}

esp_err_t catnap_store_write_peers(const void *peers, size_t size)
{
    return write_blob(&peer_list, PEERS_KEY, peers, size);
}
