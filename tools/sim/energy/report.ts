/** Where the modelled charge went. Every list has its largest entry first. */
import type { CurrentProfile } from "./profile.js";

export interface Share {
  name: string;
  mah: number;
}

export interface StateShare extends Share {
  us: number;
  averageMa: number;
  /** The board file gave this state's current, so the model's was not used. */
  measured: boolean;
}

export interface EnergyReport {
  durationUs: number;
  mah: number;
  averageMa: number;
  /** The average if light sleep costs the board file's `board_light_sleep`, where it has one. */
  averageMaByBoardLightSleep?: number;
  /** Null for a board with no battery, or before any charge has been drawn. */
  batteryDays: number | null;
  /** The policy's states, and `boot`, `deep-sleep` and `off`. */
  byState: StateShare[];
  /** `cpu`, `chip asleep`, `radio`, `pixels`, `board`, each load by its role, and so on. */
  byPart: Share[];
  /** The time that the chip was neither asleep nor off, by what kept it awake. */
  awake: { name: string; us: number }[];
  /** Only for a device made with `profile`. */
  profile?: CurrentProfile;
}
