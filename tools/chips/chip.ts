/** What catnap knows about a chip. Each comment names the ESP-IDF file or document to read it from. */

/** The CPU clocks that a board file can give currents for. */
export type Mhz = 40 | 80 | 160 | 240;

/** In mA. */
export type ChipCurrents = Record<
  `${"idle" | "busy"}_${Mhz}` | "light_sleep" | "deep_sleep" | "radio_receive" | "radio_transmit",
  number
>;

export interface Chip {
  title: string;
  /** CONFIG_IDF_FIRMWARE_CHIP_ID. */
  id: number;
  architecture: "xtensa" | "riscv";
  /** SOC_CPU_CORES_NUM (soc_caps.h). */
  cores: number;
  /** The highest CPU clock (rtc_clk.c). The chip also runs at every lower `Mhz`. */
  fastestMhz: Mhz;

  /** SOC_GPIO_VALID_GPIO_MASK (soc_caps.h). */
  gpios: readonly number[];
  /** The pins of the flash and of the USB port (the GPIO reference, gpio.rst). */
  flash: readonly number[];
  usb: readonly number[];
  /** The chip select of a module's PSRAM. */
  psramSelect: number | null;
  /** Pins that some modules feed from VDD_SPI, which is off in deep sleep. */
  spiSupplied: readonly number[];
  /** Pins with a weak pull-up during reset (the datasheet's pin overview). */
  resetPullUps: readonly number[];
  /** SIG_GPIO_OUT_IDX and LEDC_LS_SIG_OUT0_IDX (gpio_sig_map.h). */
  outputSignals: { gpio: number; ledc: number };
  /**
   * The hold of a pin with no RTC side lasts through deep sleep only after
   * gpio_deep_sleep_hold_en(): soc_caps.h has no SOC_GPIO_SUPPORT_HOLD_SINGLE_IO_IN_DSLP.
   */
  needsDeepSleepHold: boolean;

  /** The RTC pins, which ext1 can watch (SOC_RTCIO_PIN_COUNT). */
  wake: readonly number[];
  /** ext1 has one level for all pins: soc_caps.h has no SOC_PM_SUPPORT_EXT1_WAKEUP_MODE_PER_PIN. */
  oneWakeLevel: boolean;
  /**
   * The time to enter and leave light sleep (sleep_time_adjustment in sleep_modes.c): the two
   * DEFAULT_*_OUT_OVERHEAD_US, and the hardware's wait for the supplies and the crystal. ESP-IDF
   * adds an entry time that it measures.
   */
  lightSleepOverheadUs: number;

  /** The ADC pins, in the order of their units and channels (adc_channel.h). */
  adc: readonly number[];
  /** SOC_ADC_MAX_CHANNEL_NUM (soc_caps.h). */
  adcChannelsPerUnit: number;
  /** The full-scale voltage at each attenuation (the datasheet). */
  adcRangesMv: readonly number[];
  /** False if an ADC unit that exists keeps the modem powered in light sleep (adc_oneshot.c). */
  keepsAdcUnits: boolean;
  /** Entering any sleep forces the ADC off first (sleep_modes.c, sar_periph_ctrl.c). */
  sleepForcesAdcOff: boolean;

  /** SOC_LEDC_CHANNEL_NUM and SOC_LEDC_TIMER_BIT_WIDTH (soc_caps.h). */
  pwmChannels: number;
  pwmBits: number;
  /** The values of ledc_clk_cfg_t (clk_tree_defs.h). `auto` is what LEDC_AUTO_CLK picks (ledc.c). */
  pwmClocks: { xtal: number; rcFast: number; auto: number };
  /** ledc_channel_config() accepts LEDC_SLEEP_MODE_NO_ALIVE_ALLOW_PD (ledc.c). */
  pwmCanPowerDown: boolean;

  /** The time to check one P-256 signature. */
  verifyUs: number;
  /** From section 5.6 of the datasheet, with peripheral clocks off. */
  currents: ChipCurrents;
}

/** The pin numbers from `first` to `last`, both included. */
export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}
