/** What each chip's pins can do. Sources: ESP-IDF's soc_caps.h, adc_channel.h and GPIO reference. */

export type ChipName = "esp32s3" | "esp32c6";

export interface Chip {
  title: string;
  /** ESP-IDF's chip id. */
  id: number;
  gpios: readonly number[];
  flash: readonly number[];
  usb: readonly number[];
  /** The chip select of a module's PSRAM. */
  psramSelect: number | null;
  /** Pins that some modules feed from VDD_SPI, which is off in deep sleep. */
  spiSupplied: readonly number[];
  /** The RTC pins, which ext1 can watch. */
  wake: readonly number[];
  adc: readonly number[];
  /** ext1 has one level for all of its pins. */
  oneWakeLevel: boolean;
  pwmChannels: number;
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

export const CHIPS: Record<ChipName, Chip> = {
  esp32s3: {
    title: "ESP32-S3",
    id: 9,
    gpios: [...range(0, 21), ...range(26, 48)],
    flash: range(26, 32),
    usb: [19, 20],
    psramSelect: 26,
    spiSupplied: [47, 48],
    wake: range(0, 21),
    adc: range(1, 20),
    oneWakeLevel: true,
    pwmChannels: 8,
  },
  esp32c6: {
    title: "ESP32-C6",
    id: 13,
    gpios: range(0, 30),
    flash: range(24, 30),
    usb: [12, 13],
    psramSelect: null,
    spiSupplied: [],
    wake: range(0, 7),
    adc: range(0, 6),
    oneWakeLevel: false,
    pwmChannels: 6,
  },
};

/** The compiler flags that make the headers in host-c/sim/include describe this chip. */
export function chipDefines(chip: ChipName): string[] {
  return [`-DCONFIG_IDF_TARGET_${chip.toUpperCase()}=1`];
}
