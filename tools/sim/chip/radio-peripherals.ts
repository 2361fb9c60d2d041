import type { Chip } from "./chip.js";
import { EspNow } from "./espnow.js";
import { Identity } from "./identity.js";
import type { Peripheral } from "./peripheral.js";
import { Receiver } from "./receiver.js";
import { Wifi } from "./wifi.js";

export function radioPeripherals(chip: Chip): Peripheral[] {
  const receiver = new Receiver(chip);
  const wifi = new Wifi(chip, receiver);
  return [receiver, wifi, new EspNow(chip, wifi, receiver), new Identity(chip)];
}
