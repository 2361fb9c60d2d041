/** What the server, the page and the page's worker tell one another. */
import type { Board } from "../board/board.js";
import type { Diagram } from "../image/origin.js";
import type { SignalValue } from "../scenario/signals.js";
import type { Action, Step } from "../scenario/steps.js";

/** One version of the policy. They are numbered from 1, in the order that they were built. */
export interface Build {
  id: number;
  /** The image, in Base64. */
  image: string;
  imageTag: number;
  diagram: Diagram;
}

export interface Excerpt {
  line: number;
  text: string;
}

/** From the server, whenever the policy's source changes. */
export type BuildStatus =
  | { kind: "building" }
  | { kind: "built"; build: Build }
  | { kind: "failed"; message: string; excerpt?: Excerpt };

export interface Setup {
  board: Board;
  /** The policy's file, to show. */
  source: string;
  build: Build;
}

/** A run so far. Its `push` steps name builds by their numbers. */
export interface Recording {
  builtIn: number;
  steps: Step[];
}

export type Goal = "deadline" | "state";

/** From the page to the worker. */
export type WorkerRequest =
  | { kind: "start"; board: Board; build: Build }
  | { kind: "act"; action: Action }
  /** A press that the user is holding. Time runs at its real speed until the release. */
  | { kind: "hold"; input: string }
  | { kind: "speed"; factor: number }
  | { kind: "jump"; goal: Goal }
  | { kind: "swap"; build: Build }
  | { kind: "record" };

export interface Line {
  atUs: number;
  kind: "input" | "log" | "warning";
  text: string;
}

/** Where the device is, in the diagram of the build that it runs. */
export interface Position {
  imageTag: number;
  /** There is none without power, nor until a policy has started. */
  state?: string;
  /** The state before it, or End.Start, if that is known. */
  previous?: string;
}

/** What has happened since the last frame. */
export interface Frame {
  nowUs: number;
  /** What time does just now, which may not be what was asked for. */
  pace: "asked" | "by-hand" | "jumping" | "behind";
  changes: [atUs: number, signal: string, value: SignalValue][];
  /** The charge used since power-on, in milliampere-seconds. */
  samples: [atUs: number, charge: number][];
  lines: Line[];
  position: Position;
}

export interface Notice {
  tone: "busy" | "good" | "bad";
  text: string;
}

/** From the worker to the page. */
export type Report =
  | { kind: "started" }
  | { kind: "frame"; frame: Frame }
  | { kind: "settings"; settings: ShownSetting[] }
  | { kind: "notice"; about: "policy" | "time" | "settings"; notice: Notice }
  | { kind: "recording"; recording: Recording }
  | { kind: "halted"; reason: string };

export interface ShownSetting {
  name: string;
  value: string;
  range: string;
}
