/** The currents that the energy model works from, in mA. */
import type { Board } from "./board.js";
import type { ChipName } from "../chips/index.js";

export interface Current {
  ma: number;
  /** Where the figure comes from: a datasheet, a measurement, an estimate. */
  source?: string;
}

/** What a board file's silence stands for. docs/simulator.md says what each one is. */
const COMMON = {
  flash_write: 15,
  board: 0,
  board_light_sleep: 0,
  psram: 0,
  pixel_dark: 0.6,
  pixel_channel: 12,
  pull: 0.073,
};

/** From section 5.6 of the datasheets, with peripheral clocks off. */
const S3 = {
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
};

/** Its datasheet has no 40 MHz row, so 80 MHz stands in; it has no 240 MHz clock. */
const C6: typeof S3 = {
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
};

export type Figures = typeof COMMON & typeof S3;

export type Currents = { [Name in keyof Figures]?: Current } & {
  /** By role: an output, a supply or a radio switch, while it is fully on. */
  loads?: Record<string, Current | undefined>;
  /** By state, in lower case, or `deep-sleep`: the whole board, in place of the model. */
  measured?: Record<string, Current | undefined>;
};

export const DEFAULT_FIGURES: Record<ChipName, Figures> = {
  esp32s3: { ...COMMON, ...S3 },
  esp32c6: { ...COMMON, ...C6 },
};

export function figuresOf(board: Board): Figures {
  const figures = { ...DEFAULT_FIGURES[board.chip] };
  for (const name of Object.keys(figures) as (keyof Figures)[]) {
    figures[name] = board.currents[name]?.ma ?? figures[name];
  }
  return figures;
}
