/** The chip's address (mac_addr.c) and its random numbers (hw_random.c), the same on every run. */
import { scramble } from "../scramble.js";
import type { Core } from "./core.js";
import type { Peripheral } from "./peripheral.js";

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
const parsed = new Map<string, Uint8Array>();

export function formatMac([a, b, c, d, e, f]: Uint8Array): string {
  return `${HEX[a]}:${HEX[b]}:${HEX[c]}:${HEX[d]}:${HEX[e]}:${HEX[f]}`;
}

/** The result is shared: do not write to it. */
export function macBytes(mac: string): Uint8Array {
  const bytes = parsed.get(mac) ?? Uint8Array.from(mac.split(":"), (pair) => parseInt(pair, 16));
  parsed.set(mac, bytes);
  return bytes;
}

/** Locally administered, so it is no real device's. */
export function macOf(core: Core): string {
  return formatMac(Uint8Array.of(0x02, 0xca, 0x70, 0, 0, core.index + 1));
}

export class Identity implements Peripheral {
  /** Without the radio's noise the numbers are only pseudo-random (random.rst): here they repeat at every boot. */
  state = { withRadio: 0, without: 0 };

  constructor(private readonly core: Core) {}

  readonly imports = {
    esp_read_mac: (out: number): void =>
      this.core.firmware.bytes.set(macBytes(macOf(this.core)), out),
    esp_random: (): number => this.next(),
    esp_fill_random: (out: number, size: number): void => {
      for (let i = 0; i < size; i++) this.core.firmware.bytes[out + i] = this.next();
    },
  };

  halt(): void {
    this.state.without = 0;
  }

  private next(): number {
    const noisy = this.core.state.signals.radio === "on";
    const count = noisy ? ++this.state.withRadio : --this.state.without;
    return scramble(scramble(this.core.index) + count);
  }
}
