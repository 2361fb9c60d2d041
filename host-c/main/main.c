/* The reference firmware. The board file makes it a tower, a keyboard half, or catnap alone. */
#include "catnap.h"
#include "link.h"
#include "scan.h"
#include "tower.h"

void app_main(void);

void app_main(void)
{
    ESP_ERROR_CHECK(catnap_init());
    if (catnap_board_is_tower()) {
        ESP_ERROR_CHECK(tower_start());
    } else if (scanners_open()) {
        ESP_ERROR_CHECK(link_start());
        ESP_ERROR_CHECK(scanners_start());
    }
    ESP_ERROR_CHECK(catnap_start());
}
