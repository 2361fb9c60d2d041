#include "adc.h"

#include <stdatomic.h>

#include "esp_adc/adc_cali.h"
#include "esp_adc/adc_cali_scheme.h"
#include "esp_adc/adc_oneshot.h"
#include "esp_private/sar_periph_ctrl.h"
#include "esp_rom_sys.h"
#include "soc/soc_caps.h"

#include "base/board.h"
#include "base/chip.h"
#include "base/deadlines.h"
#include "base/errors.h"
#include "drivers/gpio.h"

#define ATTENUATION ADC_ATTEN_DB_12
#define MAX_RAW     4095
#define NOMINAL_MV  3300 /* full scale, for a chip with no calibration */
#define NONE        CATNAP_MAX_OF_KIND

/* On some chips a unit that exists keeps the modem powered in light sleep, so there it exists only
 * for a reading. That is one small block of the driver's own, allocated and freed. */
#define KEEP_UNITS CATNAP_CHIP_KEEPS_ADC_UNITS

typedef struct {
    adc_unit_t unit;
    adc_channel_t channel;
    adc_cali_handle_t calibration;
} converter_t;

static const catnap_role_t *roles[CATNAP_MAX_OF_KIND];
static converter_t converters[CATNAP_MAX_OF_KIND];
static unsigned count;

/* Each flag is a lock that nobody waits for: a task that finds it set gives up. */
static _Atomic uint32_t units_taken;
static adc_oneshot_unit_handle_t units[SOC_ADC_PERIPH_NUM];
static _Atomic uint32_t application_reading;

static uint32_t asked;             /* a bit for each slot that the policy wants read */
static unsigned warming_up = NONE; /* the slot whose supply has just been switched on */

static esp_err_t open_unit(adc_unit_t unit)
{
    if (units[unit] != NULL) {
        return ESP_OK;
    }
    const adc_oneshot_unit_init_cfg_t unit_config = {.unit_id = unit};
    const adc_oneshot_chan_cfg_t config = {.atten = ATTENUATION, .bitwidth = ADC_BITWIDTH_DEFAULT};
    CATNAP_TRY(adc_oneshot_new_unit(&unit_config, &units[unit]));
    for (unsigned slot = 0; slot < count; slot++) {
        if (converters[slot].unit == unit) {
            CATNAP_TRY(adc_oneshot_config_channel(units[unit], converters[slot].channel, &config));
        }
    }
    return ESP_OK;
}

static void close_unit(adc_unit_t unit)
{
    if (!KEEP_UNITS && units[unit] != NULL) {
        CATNAP_REPORT(adc_oneshot_del_unit(units[unit]));
        units[unit] = NULL;
    }
}

esp_err_t catnap_adc_init(void)
{
    count = catnap_board_collect(CATNAP_ROLE_ANALOG, roles, CATNAP_MAX_OF_KIND);
    for (unsigned slot = 0; slot < count; slot++) {
        converter_t *converter = &converters[slot];
        CATNAP_TRY(
            adc_oneshot_io_to_channel(roles[slot]->gpio, &converter->unit, &converter->channel));
        const adc_cali_curve_fitting_config_t config = {
            .unit_id = converter->unit,
            .chan = converter->channel,
            .atten = ATTENUATION,
            .bitwidth = ADC_BITWIDTH_DEFAULT,
        };
        if (adc_cali_create_scheme_curve_fitting(&config, &converter->calibration) != ESP_OK) {
            converter->calibration = NULL;
            ESP_LOGW(CATNAP_TAG, "%s is uncalibrated", roles[slot]->name);
        }
    }
    for (unsigned slot = 0; slot < count && KEEP_UNITS; slot++) {
        CATNAP_TRY(open_unit(converters[slot].unit));
    }
    return ESP_OK;
}

static unsigned slot_of(const catnap_role_t *role)
{
    for (unsigned slot = 0; slot < count; slot++) {
        if (roles[slot] == role) {
            return slot;
        }
    }
    return NONE;
}

/* A timeout is no fault, and is not logged: Wi-Fi takes the S3's second unit when it likes. */
static esp_err_t convert(unsigned slot, uint32_t *mv)
{
    const converter_t *converter = &converters[slot];
    int raw = 0;
    if (atomic_exchange(&units_taken, 1) != 0) {
        return ESP_ERR_TIMEOUT;
    }
    esp_err_t err = open_unit(converter->unit);
    if (err == ESP_OK) {
        err = adc_oneshot_read(units[converter->unit], converter->channel, &raw);
    }
    close_unit(converter->unit);
    atomic_store(&units_taken, 0);

    int pin_mv = raw * NOMINAL_MV / MAX_RAW;
    if (err == ESP_OK && converter->calibration != NULL) {
        err = adc_cali_raw_to_voltage(converter->calibration, raw, &pin_mv);
    }
    /* In 32 bits: the pin stays under 4294 mV. */
    *mv = err == ESP_OK && pin_mv > 0 ? (uint32_t)pin_mv * 1000000u / roles[slot]->rate : 0;
    return err;
}

esp_err_t catnap_analog_read(const catnap_role_t *const wanted[], size_t size, uint32_t mv[])
{
    for (size_t i = 0; i < size; i++) {
        if (slot_of(wanted[i]) == NONE || wanted[i]->supply != wanted[0]->supply) {
            return ESP_ERR_INVALID_ARG;
        }
    }
    if (size == 0) {
        return ESP_OK;
    }
    if (atomic_exchange(&application_reading, 1) != 0) {
        return ESP_ERR_TIMEOUT;
    }
    catnap_supply_use(CATNAP_SUPPLY_APPLICATION_ADC, wanted[0]);
    esp_rom_delay_us(wanted[0]->settle_us);
    esp_err_t err = ESP_OK;
    for (size_t i = 0; i < size && err == ESP_OK; i++) {
        err = convert(slot_of(wanted[i]), &mv[i]);
    }
    catnap_supply_use(CATNAP_SUPPLY_APPLICATION_ADC, NULL);
    atomic_store(&application_reading, 0);
    return err;
}

static void start_next(void)
{
    warming_up = asked == 0 ? NONE : (unsigned)__builtin_ctz(asked);
    catnap_supply_use(CATNAP_SUPPLY_POLICY_ADC, warming_up == NONE ? NULL : roles[warming_up]);
    if (warming_up == NONE) {
        catnap_deadline_clear(CATNAP_DEADLINE_ANALOG);
    } else {
        catnap_deadline_after(CATNAP_DEADLINE_ANALOG, roles[warming_up]->settle_us);
    }
}

void catnap_adc_start(const catnap_role_t *role)
{
    asked |= 1u << slot_of(role);
    if (warming_up == NONE) {
        start_next();
    }
}

void catnap_adc_cancel(void)
{
    asked = 0;
    start_next();
}

void catnap_adc_suspend(bool suspend)
{
    if (suspend) {
        catnap_supply_use(CATNAP_SUPPLY_POLICY_ADC, NULL);
    } else {
        /* ESP-IDF forces the converters off for any sleep, and makes this call only after a light
         * one. It has no public form. It also serves the application's own units. */
        sar_periph_ctrl_power_enable();
        start_next();
    }
}

const catnap_role_t *catnap_adc_finish(uint32_t *mv)
{
    const unsigned slot = warming_up;
    if (convert(slot, mv) != ESP_OK) {
        ESP_LOGW(CATNAP_TAG, "could not read %s", roles[slot]->name);
    }
    asked &= ~(1u << slot);
    start_next();
    return roles[slot];
}
