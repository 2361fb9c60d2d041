/**
 * What a product adds to the generic tools: steps, signals, parts of the model, moves for the check
 * and widgets for the page. tools/extensions/index.ts registers them all.
 */
import type { Board, Role } from "../board/board.js";
import { RESERVED_NAMES } from "../board/rules.js";
import type { PolicyImage } from "../image/index.js";
import type { Device } from "../sim/device.js";
import type { Peer } from "../sim/peer.js";
import type { Signal, SignalValue } from "./signals.js";
import type { Action, Command } from "./steps.js";
import type { Words } from "./words.js";

export interface Extension {
  steps?: StepType[];
  /** Published values that are signals on every board. */
  values?: string[];
  signals?(board: Board): Signal[];
  /** Switches that `press` can name, besides the board's inputs. `attach` wires them. */
  contacts?(board: Board): Contact[];
  /** Adds its parts to a simulation, before the power comes on. */
  attach?(rig: Rig): Attachment;

  /** Kinds of input that a property can name. One with a `wakeSource` may end deep sleep. */
  events?: { name: string; wakeSource?: string }[];
  /** A policy that declares all of these states does nothing in them but get ready to sleep. */
  sleepStates?: string[];
  search?(board: Board, image: PolicyImage): SearchPart;

  widgets?(board: Board, page: PageControls): Widgets;
}

/** A scenario's step. The kind of its actions is the verb, or the verb, a dash and more. */
export interface StepType<Own extends Action = Action> {
  verb: string;
  /** Lists of steps show it after this built-in one. */
  after: string;
  /** Reads the words after the verb. */
  parse(words: Words): Own;
  /** Writes the words after the verb. */
  format(action: Own): string;
  /** Throws an InputError if the board lacks something that the step needs. */
  check?(board: Board): void;
}

/** A switch. It joins `sense` to `drive`, or with no `drive` it gives `sense` its active level. */
export interface Contact {
  name: string;
  sense: Role;
  drive?: Role;
}

export interface Rig {
  device: Device;
  peer: Peer;
  /** Presses a contact, and releases it after the usual time of a tap. */
  tap(input: string): void;
}

export interface Attachment {
  /** Gets every action that is not built in, and ignores those of other extensions. */
  apply(action: Action): void;
  /** Whether a movement is still under way. A scenario with no `end` waits for it. */
  isBusy(): boolean;
}

/** An event that the check tries. */
export interface Move {
  action: Action;
  /** It puts a control in this position, and is tried only when that is a change. */
  sets?: [key: string, position: SignalValue];
  /** What a property calls it. */
  event?: string;
  /** How long it takes, before the next may come. */
  lastsUs: number;
  /** It is not tied to the policy's timing, so late in a run it is not tried at each deadline. */
  slow?: boolean;
}

/** Something outside the device that the check can change: a button, a voltage, a cable. */
export interface Control {
  name: string;
  /** The first is its position at power-on. It has none if its moves leave no trace. */
  positions: SignalValue[];
  moves: Move[];
}

export interface SearchPart {
  /** The check tries these after the policy's own inputs, and `others` after USB. */
  inputs: Control[];
  others: Control[];
  /** Analog inputs that its controls drive. The check tries no voltages on them. */
  analogs: string[];
  /** States that differ in one of these signals are not merged. */
  signals: string[];
  /** If the application polls the board's inputs: the signal that gives the interval, in ms. */
  pollSignal?: string;
}

export interface PageControls {
  act(action: Action): void;
  /** A button that holds a contact. With `code`, that key works it from anywhere on the page. */
  button(input: string, className: string, legend: string, code?: string): HTMLButtonElement;
}

export interface Widgets {
  /** In place of the usual drawing of the device: its class, its main parts and how to use it. */
  body?: { className: string; parts: HTMLElement[]; hint: string };
  /** Drawn beside the board's buttons, each with its caption. */
  controls: [caption: string, node: HTMLElement][];
  /** Drawn under the device, after the supply and the reset. */
  panels: HTMLElement[];
  /** Analog inputs that its controls drive. They get no slider. */
  analogs: string[];
  /** Shown beside the state. */
  signals: string[];
}

let registered: readonly Extension[] | undefined;

export function registerExtensions(extensions: readonly Extension[]): void {
  registered = extensions;
  for (const name of fromExtensions(({ values }) => values)) RESERVED_NAMES.add(name);
}

/** Gathers one member of every extension into a single list. */
export function fromExtensions<Item>(
  member: (extension: Extension) => Item | Item[] | undefined,
): Item[] {
  if (!registered) throw new Error("import tools/extensions/index.js before using the simulator");
  return registered.flatMap((extension) => member(extension) ?? []);
}

/** Undefined for a built-in step. */
export function stepTypeOf({ kind }: Command): StepType | undefined {
  const [verb] = kind.split("-");
  return fromExtensions(({ steps }) => steps).find((step) => step.verb === verb);
}
