import { type Chip, range } from "./chip.js";

export const esp32c6: Chip = {
  title: "ESP32-C6",
  id: 13,
  architecture: "riscv",
  cores: 1,
  fastestMhz: 160,

  gpios: range(0, 30),
  flash: range(24, 30),
  usb: [12, 13],
  psramSelect: null,
  spiSupplied: [],
  resetPullUps: [9, ...range(16, 23)],
  outputSignals: { gpio: 128, ledc: 0 },
  needsDeepSleepHold: false,

  wake: range(0, 7),
  oneWakeLevel: false,
  // The last term is the wait in pmu_sleep.c, less the shortest sleep.
  lightSleepOverheadUs: 318 + 56 + 660,

  adc: range(0, 6),
  adcChannelsPerUnit: 7,
  adcRangesMv: [1000, 1300, 1900, 3300],
  keepsAdcUnits: false,
  sleepForcesAdcOff: false,

  pwmChannels: 6,
  pwmBits: 20,
  pwmClocks: { xtal: 9, rcFast: 8, auto: 9 },
  pwmCanPowerDown: true,

  // The ROM takes about this long with the ECC accelerator (secure-boot-v2.rst).
  verifyUs: 84_000,
  // The datasheet has no 40 MHz row, so 80 MHz stands in for it. The 240 MHz figures are never used.
  currents: {
    idle_40: 14,
    idle_80: 14,
    idle_160: 17,
    idle_240: 17,
    busy_40: 19,
    busy_80: 19,
    busy_160: 27,
    busy_240: 27,
    light_sleep: 0.18,
    deep_sleep: 0.007,
    radio_receive: 78,
    radio_transmit: 354,
  },
};
