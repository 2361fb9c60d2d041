/** The currents that the energy model works from, in mA. */
import type { ChipCurrents } from "../chips/chip.js";
import { CHIPS, type ChipName } from "../chips/index.js";

export interface Current {
  ma: number;
  /** Where the figure comes from: a datasheet, a measurement, an estimate. */
  source?: string;
}

/** The defaults that are the same for every chip. docs/simulator.md says what each one is. */
const COMMON = {
  flash_write: 15,
  board: 0,
  board_light_sleep: 0,
  psram: 0,
  pixel_dark: 0.6,
  pixel_channel: 12,
  pull: 0.073,
};

export type Figures = typeof COMMON & ChipCurrents;

export type Currents = { [Name in keyof Figures]?: Current } & {
  /** By role: an output, a supply or a radio switch, while it is fully on. */
  loads?: Record<string, Current | undefined>;
  /** By state, in lower case, or `deep-sleep`: the whole board, in place of the model. */
  measured?: Record<string, Current | undefined>;
};

/** The board file's figures, with defaults for those that it leaves out. */
export function figuresOf(board: { chip: ChipName; currents: Currents }): Figures {
  const figures = { ...COMMON, ...CHIPS[board.chip].currents };
  for (const name of Object.keys(figures) as (keyof Figures)[]) {
    figures[name] = board.currents[name]?.ma ?? figures[name];
  }
  return figures;
}
