/** What updates need of the chip. */
import type { Chip } from "./chip.js";
import { Flash } from "./flash.js";
import { Nvs } from "./nvs.js";
import type { Peripheral } from "./peripheral.js";
import { Psa } from "./psa.js";
import { UsbSerial } from "./usb-serial.js";

export function storagePeripherals(chip: Chip): Peripheral[] {
  const flash = new Flash(chip);
  return [flash, new Nvs(chip, flash), new UsbSerial(chip), new Psa(chip)];
}
