import type { Chip } from "./chip.js";
import type { Peripheral } from "./peripheral.js";

export const radioPeripherals: (chip: Chip) => Peripheral[] = () => [];
