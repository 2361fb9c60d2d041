/* Settings by name and unit. A change applies at once and is written in the next flash window. */
#pragma once

#include "base/image.h"

/* Takes on a policy's settings and reads their values. Motors must be off. */
void catnap_settings_adopt(const catnap_image_setting_t *settings, unsigned count);

/* NULL past the last one. */
const catnap_image_setting_t *catnap_setting(unsigned index);
int32_t catnap_setting_value(unsigned index);

/* Changes one, and fills in the event for the policy. ESP_ERR_NOT_FOUND: no such name.
 * ESP_ERR_INVALID_ARG: out of range. */
esp_err_t catnap_settings_set(const char *name, int32_t value, uint32_t *event);

void catnap_settings_clear(void);

/* ESP_ERR_NOT_FINISHED while a change waits for flash; then how the latest write went. The update
 * step runs again after each write. */
esp_err_t catnap_settings_saved(void);

void catnap_settings_step(void);
