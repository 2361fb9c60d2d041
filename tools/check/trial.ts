/** One simulated device under the search's hands, watched for every breach as it runs. */
import { Trace } from "../abi/trace.js";
import { Simulation } from "../scenario/simulation.js";
import type { Counters } from "../sim/device.js";
import type { SignalValue } from "../sim/events.js";
import type { Snapshot } from "../sim/world.js";
import type { Breach } from "./breach.js";
import { EVENT, LIFE, type Life } from "./conditions.js";
import { Guards, type LastMove } from "./guards.js";
import { Inspector } from "./inspect.js";
import { Monitor, type Values } from "./monitor.js";
import type { Subject } from "./subject.js";
import { initialPositions, type Move, STOP } from "./environment.js";

interface Notes {
  /** The signals and the positions of the controls. */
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
const LANDMARKS = ["chip", "radio"];

const LOOK_STEPS = 10;

export class Trial {
  readonly inspector: Inspector;
  readonly monitor: Monitor;
  /** The first since the latest `load`. */
  breach?: Breach;
  onSpan?: OnSpan;
  /** Counts changes of signals and the policy's log lines. No `load` takes it back. */
  signsOfLife = 0;
  /** The work of all runs, in the time that a wake-up of the chip takes to simulate. */
  steps = 0;
  /** The declared states that some run has been in. */
  readonly reached = new Set<SignalValue>();
  private readonly simulation: Simulation;
  private notes: Notes;
  private atLandmark = false;
  /** What was last saved or loaded, until the trial runs on. */
  private current?: Saved;

  constructor(readonly subject: Subject) {
    const { image, board, firmware, properties, environment } = subject;
    const presets = properties.settings;
    this.simulation = new Simulation({ board, policy: image, firmware, presets });
    const { device } = this.simulation;
    const guards = new Guards(board, properties.wakesOn);
    this.inspector = new Inspector(device.chip);
    this.monitor = new Monitor(properties.rules);
    const values = {
      ...device.signals,
      ...initialPositions(environment),
      [EVENT]: "",
      [LIFE]: "booting" satisfies Life,
    };
    this.notes = { values, judgedUs: 0, calls: 0, activity: 0 };

    const watched = [...LANDMARKS, ...environment.signals];
    device.on("signal", (name, value) => {
      const { values, last } = this.notes;
      this.change(name, value);
      this.signsOfLife++;
      if (name === "state") this.reached.add(value);
      this.atLandmark ||= watched.includes(name);
      if (name === "chip" && value !== "on") values[LIFE] = "asleep" satisfies Life;
      if (name !== "boots") return;
      values[LIFE] = "booting" satisfies Life;
      values[STOP] = "none";
      if (values.chip === "deep-sleep")
        this.note(guards.wake(String(values.wake), Number(value), this.now, last));
      if (last) this.notes.last = { ...last, hasCausedBoot: true };
    });
    device.on("trace", (event) => {
      if (event.kind === Trace.PolicyStarted) this.change(LIFE, "running" satisfies Life);
      if (event.kind === Trace.PolicyLog) this.signsOfLife++;
      this.note(guards.trace(event, this.now, this.notes.last));
    });
    device.on("violation", (violation) => this.note(guards.violation(violation)));
  }

  get now(): number {
    return this.simulation.world.now;
  }

  get values(): Readonly<Values> {
    return this.notes.values;
  }

  /** The modelled charge so far. */
  get mah(): number {
    return this.simulation.device.chip.meter.mah;
  }

  get idleMa(): number {
    return this.simulation.device.chip.currents.idle_80;
  }

  get counters(): Counters {
    return this.simulation.device.counters();
  }

  /** As of the latest `look`: whether activity was recorded since the policy last ran. */
  get hasNewActivity(): boolean {
    return this.inspector.activity !== this.notes.activity;
  }

  save(): Saved {
    const notes = { ...this.notes, values: { ...this.notes.values } };
    const since = this.monitor.since.slice();
    return (this.current = { world: this.simulation.world.snapshot(), notes, since });
  }

  load(saved: Saved): void {
    if (saved === this.current) return;
    const { world, notes, since } = (this.current = saved);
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
      notes.last = { move, atUs, hasCausedBoot: false };
      if (move.event === "brownout") this.monitor.reset();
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
    this.current = undefined;
    this.advance(atUs);
    this.judge();
  }

  /** Runs until the policy is called or a landmark passes, and returns when that was; or `limitUs`, or when nothing is left to happen. */
  runToChange(limitUs: number): number {
    const { world, device } = this.simulation;
    const { application } = device.chip;
    const calls = application.policyCalls;
    let postponed = this.inspector.isSleepPostponed;
    let atUs = world.agenda.nextAt;
    for (this.atLandmark = false; atUs < limitUs; atUs = world.agenda.nextAt) {
      this.advance(atUs);
      if (application.policyCalls !== calls || this.atLandmark || this.breach) break;
      if (postponed && !(postponed = this.inspector.isSleepPostponed)) break;
    }
    atUs = Math.min(atUs, limitUs);
    if (atUs === Infinity) atUs = this.now;
    this.runUntil(atUs);
    return atUs;
  }

  get isRunning(): boolean {
    return this.values[LIFE] === "running";
  }

  get isAsleep(): boolean {
    return this.values.chip === "deep-sleep";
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
    this.steps += LOOK_STEPS;
    if (calls !== notes.calls) Object.assign(notes, { calls, activity: inspector.activity });
  }

  private advance(atUs: number): void {
    const { world, device } = this.simulation;
    this.steps -= device.chip.cpu.state.wakeups;
    world.runUntil(atUs);
    this.steps += device.chip.cpu.state.wakeups;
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
