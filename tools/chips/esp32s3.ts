import { type Chip, range } from "./chip.js";

export const esp32s3: Chip = {
  title: "ESP32-S3",
  id: 9,
  architecture: "xtensa",
  cores: 2,
  fastestMhz: 240,

  gpios: [...range(0, 21), ...range(26, 48)],
  flash: range(26, 32),
  usb: [19, 20],
  psramSelect: 26,
  spiSupplied: [47, 48],
  resetPullUps: [0, 43, 44],
  outputSignals: { gpio: 256, ledc: 73 },
  needsDeepSleepHold: true,

  wake: range(0, 21),
  oneWakeLevel: true,
  lightSleepOverheadUs: 382 + 133 + 309,

  adc: range(1, 20),
  adcChannelsPerUnit: 10,
  adcRangesMv: [950, 1250, 1750, 3100],
  keepsAdcUnits: true,
  sleepForcesAdcOff: true,

  pwmChannels: 8,
  pwmBits: 14,
  pwmClocks: { xtal: 11, rcFast: 9, auto: 4 },
  pwmCanPowerDown: false,

  // This is an estimate. The chip has a big-number unit, but no ECC accelerator.
  verifyUs: 250_000,
  currents: {
    idle_40: 13.2,
    idle_80: 22,
    idle_160: 27.6,
    idle_240: 32.9,
    busy_40: 16.2,
    busy_80: 28.4,
    busy_160: 39.9,
    busy_240: 51.2,
    light_sleep: 0.24,
    deep_sleep: 0.007,
    radio_receive: 88,
    radio_transmit: 340,
  },
};
