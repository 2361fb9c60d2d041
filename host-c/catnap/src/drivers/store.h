/*
 * catnap's share of NVS. The partition is the application's, so this never erases it: where NVS
 * cannot be used, reads find nothing and writes fail.
 */
#pragma once

#include <stddef.h>

#include "esp_err.h"

#include "base/image.h"

/* Opens NVS for the whole shim, or logs why it cannot be used. */
void catnap_store_init(void);

/* False if nothing is stored for this name in this unit. `is_old` is set for a value of format 1,
 * which has no unit: write it again, so that no other unit takes it. */
bool catnap_store_read_setting(const catnap_image_setting_t *setting, int32_t *value, bool *is_old);

/* Values of the same name in other units stay stored. Motors must be off for every write. */
esp_err_t catnap_store_write_setting(const catnap_image_setting_t *setting, int32_t value);
esp_err_t catnap_store_erase_settings(void);

/* Returns how many bytes of `room` it filled. */
size_t catnap_store_read_peers(void *peers, size_t room);
esp_err_t catnap_store_write_peers(const void *peers, size_t size);
