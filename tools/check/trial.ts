/** One simulated device under the search's hands, watched for every breach as it runs. */
import type { Board } from "../board/board.js";
import type { PolicyImage } from "../image/index.js";
import { Simulation } from "../scenario/simulation.js";
import type { Firmware } from "../sim/chip/firmware.js";
import type { SignalValue } from "../sim/events.js";
import type { Snapshot } from "../sim/world.js";
import type { Breach } from "./breach.js";
import { EVENT, RUNNING } from "./conditions.js";
import { Guards, type LastMove } from "./guards.js";
import { Inspector } from "./inspect.js";
import { Monitor, type Values } from "./monitor.js";
import type { Properties } from "./properties.js";
import { lever, type Move, type Surroundings } from "./surroundings.js";

export interface Subject {
  image: PolicyImage;
  board: Board;
  firmware: Firmware;
  properties: Properties;
  surroundings: Surroundings;
}

interface Notes {
  /** The signals and the levers. */
  values: Values;
  /** The monitor has judged the run up to here. */
  judgedUs: number;
  last?: LastMove;
  /** The policy's count of calls at the latest look, and the timestamp when that last rose. */
  calls: number;
  activity: number;
}

export interface Saved {
  world: Snapshot;
  notes: Notes;
  since: number[];
}

export type OnSpan = (values: Values, fromUs: number, toUs: number) => void;

/** Besides a call of the policy, a change of one of these makes a state worth a look. */
const LANDMARKS = ["chip", "radio", "tower.keys"];

export class Trial {
  readonly inspector: Inspector;
  readonly monitor: Monitor;
  /** The first since the latest `load`. */
  breach?: Breach;
  onSpan?: OnSpan;
  private readonly simulation: Simulation;
  private notes: Notes;
  private atLandmark = false;

  constructor(
    readonly subject: Subject,
    settings: Map<string, number>,
  ) {
    const { image, board, firmware, properties, surroundings } = subject;
    this.simulation = new Simulation({ board, policy: image, firmware, presets: settings });
    const { device } = this.simulation;
    const guards = new Guards(board, properties.wakesOn);
    this.inspector = new Inspector(device.chip);
    this.monitor = new Monitor(properties.rules);
    const values = {
      ...device.signals,
      ...Object.fromEntries(surroundings.levers),
      [EVENT]: "",
      [RUNNING]: 0,
    };
    this.notes = { values, judgedUs: 0, calls: 0, activity: 0 };

    device.on("signal", (name, value) => {
      const { values, last } = this.notes;
      this.change(name, value);
      this.atLandmark ||= LANDMARKS.includes(name);
      if (name === "chip" || name === "boots") values[RUNNING] = 0;
      if (name !== "boots") return;
      values[lever("stop")] = "none";
      if (values.chip === "deep-sleep")
        this.note(guards.wake(String(values.wake), Number(value), this.now, last));
      if (last) this.notes.last = { ...last, spent: true };
    });
    device.on("log", (line) => {
      if (line.tag === "catnap" && /^policy .* started/.test(line.text)) this.change(RUNNING, 1);
      this.note(guards.log(line, this.now, this.notes.last));
    });
    device.on("violation", (violation) => this.note(guards.violation(violation)));
  }

  get now(): number {
    return this.simulation.world.now;
  }

  get values(): Readonly<Values> {
    return this.notes.values;
  }

  /** As of the latest `look`: whether activity was recorded since the policy last ran. */
  get hasNewActivity(): boolean {
    return this.inspector.activity !== this.notes.activity;
  }

  save(): Saved {
    const notes = { ...this.notes, values: { ...this.notes.values } };
    return { world: this.simulation.world.snapshot(), notes, since: this.monitor.since.slice() };
  }

  load({ world, notes, since }: Saved): void {
    this.simulation.world.restore(world);
    this.notes = { ...notes, values: { ...notes.values } };
    this.monitor.since = since.slice();
    this.breach = undefined;
  }

  allows({ sets, event }: Move): boolean {
    const { values } = this.notes;
    const isRunning = this.simulation.device.chip.system.state.phase === "running";
    if (event === "emergency" && !isRunning) return false;
    return sets === undefined || values[sets[0]] !== sets[1];
  }

  /** Makes the move at that time, and runs until it is over. */
  play(move: Move, atUs: number): void {
    this.simulation.world.at(atUs, () => {
      this.judge();
      const { notes } = this;
      notes.last = { move, atUs, spent: false };
      if (move.event) {
        notes.values[EVENT] = move.event;
        this.note(this.monitor.span(notes.values, atUs, atUs));
        notes.values[EVENT] = "";
      }
      if (move.sets) notes.values[move.sets[0]] = move.sets[1];
      this.simulation.apply(move.action);
    });
    this.runUntil(atUs + move.lastsUs);
  }

  /** It may end later, if a blocking call spans that time. */
  runUntil(atUs: number): void {
    this.simulation.world.runUntil(atUs);
    this.judge();
  }

  /** Runs until the policy is called or a landmark passes, and returns when that was; or `limitUs`. */
  runToChange(limitUs: number): number {
    const { world, device } = this.simulation;
    const { application } = device.chip;
    const calls = application.policyCalls;
    let postponed = this.inspector.isSleepPostponed;
    let atUs = world.agenda.nextAt;
    for (this.atLandmark = false; atUs < limitUs; atUs = world.agenda.nextAt) {
      world.runUntil(atUs);
      if (application.policyCalls !== calls || this.atLandmark || this.breach) break;
      if (postponed && !(postponed = this.inspector.isSleepPostponed)) break;
    }
    atUs = Math.min(atUs, limitUs);
    this.runUntil(atUs);
    return atUs;
  }

  /** Nothing is left on the agenda that could ever wake the chip. */
  get isDormant(): boolean {
    return this.values.chip !== "on" && this.simulation.world.agenda.nextAt === Infinity;
  }

  /** The pins that can end the present deep sleep, as a mask. */
  get wakePins(): number {
    return this.simulation.device.chip.sleep.state.watched.reduce(
      (mask, { pin }) => mask | (1 << pin),
      0,
    );
  }

  look(): void {
    const { inspector, notes } = this;
    const calls = this.simulation.device.chip.application.policyCalls;
    inspector.look();
    if (calls !== notes.calls) Object.assign(notes, { calls, activity: inspector.activity });
  }

  private change(name: string, value: SignalValue): void {
    this.judge();
    this.notes.values[name] = value;
  }

  private judge(): void {
    const { notes, now } = this;
    if (now <= notes.judgedUs) return;
    this.note(this.monitor.span(notes.values, notes.judgedUs, now));
    this.onSpan?.(notes.values, notes.judgedUs, now);
    notes.judgedUs = now;
  }

  private note(breach: Breach | undefined): void {
    this.breach ??= breach;
  }
}
