#include "power.h"

#include "esp_pm.h"

#include "base/chip.h"
#include "base/errors.h"

#define XTAL_MHZ 40u

static esp_pm_config_t wanted = {.max_freq_mhz = 160, .min_freq_mhz = 160};
static esp_pm_config_t applied;

static bool is_pll_clock(uint32_t mhz)
{
    return mhz == 80 || mhz == 160 || mhz == 240;
}

bool catnap_power_request(uint32_t max_mhz, uint32_t min_mhz, bool light_sleep)
{
    if (!is_pll_clock(max_mhz) || !(is_pll_clock(min_mhz) || min_mhz == XTAL_MHZ)) {
        return false;
    }
    max_mhz = max_mhz < CATNAP_CHIP_FASTEST_MHZ ? max_mhz : CATNAP_CHIP_FASTEST_MHZ;
    wanted.max_freq_mhz = (int)max_mhz;
    wanted.min_freq_mhz = (int)(min_mhz < max_mhz ? min_mhz : max_mhz);
    wanted.light_sleep_enable = light_sleep;
    return true;
}

bool catnap_power_light_sleep(void)
{
    return wanted.light_sleep_enable;
}

esp_err_t catnap_power_suspend(void)
{
    applied = wanted;
    applied.light_sleep_enable = false;
    return esp_pm_configure(&applied);
}

void catnap_power_apply(void)
{
    if (wanted.max_freq_mhz != applied.max_freq_mhz ||
        wanted.min_freq_mhz != applied.min_freq_mhz ||
        wanted.light_sleep_enable != applied.light_sleep_enable) {
        applied = wanted;
        CATNAP_REPORT(esp_pm_configure(&applied));
    }
}
