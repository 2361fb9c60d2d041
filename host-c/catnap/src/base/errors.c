#include "errors.h"

esp_err_t catnap_logged(esp_err_t err, const char *file, int line)
{
    if (err != ESP_OK) {
        ESP_LOGE(CATNAP_TAG, "%s:%d: %s", file, line, esp_err_to_name(err));
    }
    return err;
}
