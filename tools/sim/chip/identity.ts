/** The chip's address (mac_addr.c) and its random numbers (hw_random.c), the same on every run. */
import { scramble } from "../scramble.js";
import type { Chip } from "./chip.js";
import { ESP_OK, type Peripheral } from "./peripheral.js";

export function formatMac(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(":");
}

export function macBytes(mac: string): Uint8Array {
  return Uint8Array.from(mac.split(":"), (pair) => parseInt(pair, 16));
}

/** Locally administered, so it is no real device's. */
export function macOf(chip: Chip): string {
  return formatMac(Uint8Array.of(0x02, 0xca, 0x70, 0, 0, chip.index + 1));
}

export class Identity implements Peripheral {
  /** Without the radio's noise the numbers are only pseudo-random (random.rst): here they repeat at every boot. */
  state = { withRadio: 0, without: 0 };

  constructor(private readonly chip: Chip) {}

  readonly imports = {
    esp_read_mac: (out: number): number => {
      this.chip.firmware.bytes.set(macBytes(macOf(this.chip)), out);
      return ESP_OK;
    },
    esp_random: (): number => this.next(),
    esp_fill_random: (out: number, size: number): void => {
      for (let i = 0; i < size; i++) this.chip.firmware.bytes[out + i] = this.next();
    },
  };

  halt(): void {
    this.state.without = 0;
  }

  private next(): number {
    const noisy = this.chip.state.signals.radio === "on";
    const count = noisy ? ++this.state.withRadio : --this.state.without;
    return scramble(scramble(this.chip.index) + count);
  }
}
