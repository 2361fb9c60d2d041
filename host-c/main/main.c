/* The reference firmware. The board file makes it a tower, a keyboard half, or catnap alone. */
#include "esp_log.h"
#include "nvs_flash.h"

#include "catnap.h"
#include "keyboard/link.h"
#include "keyboard/scan.h"
#include "tower/tower.h"

void app_main(void);

/* catnap never erases NVS. This firmware keeps nothing else there, so it may start afresh. */
static void erase_unreadable_nvs(void)
{
    const esp_err_t err = nvs_flash_init();
    if (err == ESP_ERR_NVS_NO_FREE_PAGES || err == ESP_ERR_NVS_NEW_VERSION_FOUND) {
        ESP_LOGW("main", "NVS is unreadable (%s): erasing it", esp_err_to_name(err));
        ESP_ERROR_CHECK_WITHOUT_ABORT(nvs_flash_erase());
    }
}

void app_main(void)
{
    ESP_ERROR_CHECK(catnap_init());
    if (catnap_board_is_gateway()) {
        ESP_ERROR_CHECK(tower_start());
    } else if (scanners_open()) {
        ESP_ERROR_CHECK(link_start());
        ESP_ERROR_CHECK(scanners_start());
    }
    erase_unreadable_nvs();
    ESP_ERROR_CHECK(catnap_start());
}
