/** The supported chips, by their ESP-IDF target names. */
import type { Chip } from "./chip.js";
import { esp32c6 } from "./esp32c6.js";
import { esp32s3 } from "./esp32s3.js";

export type { Chip };

export const CHIPS = { esp32s3, esp32c6 };

export type ChipName = keyof typeof CHIPS;

export const CHIP_NAMES = Object.keys(CHIPS) as ChipName[];

/** The compiler flags that make the headers in host-c/sim/include describe this chip. */
export function chipDefines(name: ChipName): string[] {
  const chip = CHIPS[name];
  const gpioMask = chip.gpios.reduce((mask, pin) => mask | (1n << BigInt(pin)), 0n);
  const macros = {
    [`CONFIG_IDF_TARGET_${name.toUpperCase()}`]: true,
    [`CONFIG_IDF_TARGET_ARCH_${chip.architecture.toUpperCase()}`]: true,
    CONFIG_IDF_FIRMWARE_CHIP_ID: chip.id,
    SOC_CPU_CORES_NUM: chip.cores,
    SOC_GPIO_PIN_COUNT: Math.max(...chip.gpios) + 1,
    SOC_GPIO_VALID_GPIO_MASK: `0x${gpioMask.toString(16)}ULL`,
    SOC_GPIO_SUPPORT_HOLD_SINGLE_IO_IN_DSLP: !chip.needsDeepSleepHold,
    SIG_GPIO_OUT_IDX: chip.outputSignals.gpio,
    LEDC_LS_SIG_OUT0_IDX: chip.outputSignals.ledc,
    SOC_RTCIO_PIN_COUNT: chip.wake.length,
    SOC_PM_SUPPORT_EXT1_WAKEUP_MODE_PER_PIN: !chip.oneWakeLevel,
    SOC_ADC_PERIPH_NUM: Math.ceil(chip.adc.length / chip.adcChannelsPerUnit),
    SOC_ADC_MAX_CHANNEL_NUM: chip.adcChannelsPerUnit,
    SOC_LEDC_CHANNEL_NUM: chip.pwmChannels,
    SOC_LEDC_TIMER_BIT_WIDTH: chip.pwmBits,
    SOC_MOD_CLK_XTAL: chip.pwmClocks.xtal,
    SOC_MOD_CLK_RC_FAST: chip.pwmClocks.rcFast,
  };
  // ESP-IDF leaves a capability undefined on a chip that lacks it.
  return Object.entries(macros)
    .filter(([, value]) => value !== false)
    .map(([macro, value]) => `-D${macro}=${value === true ? 1 : value}`);
}
