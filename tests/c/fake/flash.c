/* The partitions of partitions.csv, and NVS. */
#include <string.h>

#include "esp_partition.h"
#include "nvs_flash.h"

#include "fake.h"

#define SECTOR_BYTES 4096u

/* Bytes are stored inverted, so that a new process finds them erased. */
struct esp_partition {
    const char *label;
    uint8_t *inverted;
    size_t size;
};

typedef struct {
    nvs_handle_t space; /* 0 while the entry is free */
    char key[NVS_KEY_NAME_MAX_SIZE];
    size_t size;
    uint8_t value[256];
} entry_t;

static uint8_t slot_a[0x9000];
static uint8_t slot_b[0x9000];
static uint8_t journal[0x2000];
static const esp_partition_t partitions[] = {
    {"policy_a", slot_a, sizeof(slot_a)},
    {"policy_b", slot_b, sizeof(slot_b)},
    {"policy_log", journal, sizeof(journal)},
};

static char spaces[8][NVS_KEY_NAME_MAX_SIZE];
static entry_t entries[64];

const esp_partition_t *esp_partition_find_first(esp_partition_type_t type,
                                                esp_partition_subtype_t subtype, const char *label)
{
    for (size_t i = 0; i < FAKE_COUNT(partitions); i++) {
        if (label != NULL ? strcmp(label, partitions[i].label) == 0 : subtype == i) {
            return &partitions[i];
        }
    }
    return NULL;
}

static bool is_within(const esp_partition_t *partition, size_t offset, size_t size)
{
    return offset <= partition->size && size <= partition->size - offset;
}

esp_err_t esp_partition_read(const esp_partition_t *partition, size_t offset, void *to, size_t size)
{
    if (!is_within(partition, offset, size)) {
        return ESP_ERR_INVALID_SIZE;
    }
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)to)[i] = (uint8_t)~partition->inverted[offset + i];
    }
    return ESP_OK;
}

esp_err_t esp_partition_write(const esp_partition_t *partition, size_t offset, const void *from,
                              size_t size)
{
    if (!is_within(partition, offset, size)) {
        return ESP_ERR_INVALID_SIZE;
    }
    for (size_t i = 0; i < size; i++) {
        partition->inverted[offset + i] |= (uint8_t) ~((const uint8_t *)from)[i];
    }
    return ESP_OK;
}

esp_err_t esp_partition_erase_range(const esp_partition_t *partition, size_t offset, size_t size)
{
    if (!is_within(partition, offset, size) || (offset | size) % SECTOR_BYTES != 0) {
        return ESP_ERR_INVALID_SIZE;
    }
    memset(partition->inverted + offset, 0, size);
    return ESP_OK;
}

esp_err_t nvs_flash_erase(void)
{
    memset(entries, 0, sizeof(entries));
    return ESP_OK;
}

esp_err_t nvs_open(const char *name, nvs_open_mode_t mode, nvs_handle_t *handle)
{
    for (size_t i = 0; i < FAKE_COUNT(spaces); i++) {
        if (spaces[i][0] == '\0' && mode == NVS_READWRITE) {
            strncpy(spaces[i], name, sizeof(spaces[i]) - 1);
        }
        if (strcmp(spaces[i], name) == 0) {
            *handle = (nvs_handle_t)i + 1;
            return ESP_OK;
        }
    }
    return ESP_ERR_NVS_NOT_FOUND;
}

static entry_t *find(nvs_handle_t space, const char *key)
{
    for (size_t i = 0; i < FAKE_COUNT(entries); i++) {
        if (entries[i].space == space && (key == NULL || strcmp(entries[i].key, key) == 0)) {
            return &entries[i];
        }
    }
    return NULL;
}

esp_err_t nvs_get_blob(nvs_handle_t handle, const char *key, void *value, size_t *size)
{
    const entry_t *entry = find(handle, key);
    if (entry == NULL) {
        return ESP_ERR_NVS_NOT_FOUND;
    }
    if (value != NULL && *size < entry->size) {
        return ESP_ERR_NVS_INVALID_LENGTH;
    }
    *size = entry->size;
    if (value != NULL) {
        memcpy(value, entry->value, entry->size);
    }
    return ESP_OK;
}

esp_err_t nvs_set_blob(nvs_handle_t handle, const char *key, const void *value, size_t size)
{
    entry_t *entry = find(handle, key) != NULL ? find(handle, key) : find(0, NULL);
    if (entry == NULL || size > sizeof(entry->value)) {
        return ESP_ERR_NVS_NOT_ENOUGH_SPACE;
    }
    *entry = (entry_t){.space = handle, .size = size};
    strncpy(entry->key, key, sizeof(entry->key) - 1);
    memcpy(entry->value, value, size);
    return ESP_OK;
}

esp_err_t nvs_get_i32(nvs_handle_t handle, const char *key, int32_t *value)
{
    size_t size = sizeof(*value);
    return nvs_get_blob(handle, key, value, &size);
}

esp_err_t nvs_set_i32(nvs_handle_t handle, const char *key, int32_t value)
{
    return nvs_set_blob(handle, key, &value, sizeof(value));
}

esp_err_t nvs_erase_all(nvs_handle_t handle)
{
    for (entry_t *entry = find(handle, NULL); entry != NULL; entry = find(handle, NULL)) {
        entry->space = 0;
    }
    return ESP_OK;
}
