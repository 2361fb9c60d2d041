#include "catnap_compat.h"

#include "base/cells.h"

uint32_t catnap_scan_interval_ms(void)
{
    return CATNAP_PUBLISHED(CATNAP_CELL_SCAN_MS);
}

uint32_t catnap_led_brightness_percent(void)
{
    return CATNAP_PUBLISHED(CATNAP_CELL_BRIGHTNESS);
}

bool catnap_led1_enabled(void)
{
    return CATNAP_PUBLISHED(CATNAP_CELL_LED1) != 0;
}

uint32_t catnap_stick_interval_ms(void)
{
    return CATNAP_PUBLISHED(CATNAP_CELL_STICK_MS);
}

uint32_t catnap_stuck_limit_ms(void)
{
    return CATNAP_PUBLISHED(CATNAP_CELL_STUCK_MS);
}

uint32_t catnap_poll_interval_ms(void)
{
    return CATNAP_PUBLISHED(CATNAP_CELL_POLL_MS);
}

bool catnap_board_is_tower(void)
{
    return catnap_board_is_gateway();
}
