/** What the build learns from a policy's source, and an image's bytes do not hold. */
import type { Place } from "../errors.js";

export interface DiagramState {
  /** No two are the same, even with case ignored. */
  name: string;
  /** The name of the state that contains it. A parent is not among the image's states. */
  parent?: string;
  /** What happens without leaving it, a line each, such as "entry / startPulses". */
  notes: string[];
}

/** The ends of an arrow that are not states. No state can have such a name. */
export const enum End {
  /** The policy starts. */
  Start = "(start)",
  /** The chip enters deep sleep, after which the policy starts afresh. */
  DeepSleep = "(deep sleep)",
  /** The policy's own code calls `enter`, from whatever state. */
  Code = "(code)",
  /** A transition of `Machine` itself, which applies in every state. */
  Any = "(any state)",
}

export interface Arrow {
  /** A state's name or an End. */
  from: string;
  to: string;
  /** Such as "button tapped [isDark] / beep". It may be empty, and it may hold any text. */
  label: string;
}

/** A policy without a statechart has states and no arrows. */
export interface Diagram {
  states: DiagramState[];
  /** What the machine does in every state, as a state's `notes`. */
  notes: string[];
  arrows: Arrow[];
}

export function diagramWithoutArrows(states: string[]): Diagram {
  return { states: states.map((name) => ({ name, notes: [] })), notes: [], arrows: [] };
}

export interface Origin {
  /** Where each of the image's roles was first declared. */
  roles: Place[];
  diagram: Diagram;
}
