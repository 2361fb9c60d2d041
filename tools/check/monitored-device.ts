/** The simulated device that a search drives. It is watched for every breach as it runs. */
import { Trace } from "../abi/trace.js";
import type { Move } from "../scenario/extension.js";
import { Simulation } from "../scenario/simulation.js";
import type { Chip } from "../sim/chip/chip.js";
import type { Counters } from "../sim/device.js";
import type { SignalValue } from "../sim/events.js";
import type { Snapshot } from "../sim/world.js";
import type { Breach } from "./breach.js";
import { EVENT, POLICY_STATUS, type PolicyStatus } from "./conditions.js";
import { Guards, type LastMove } from "./guards.js";
import { Inspector } from "./inspect.js";
import { Monitor, type Values } from "./monitor.js";
import type { Subject } from "./subject.js";
import { STOP } from "./environment.js";

interface RunState {
  /** The signals and the positions of the controls. */
  values: Values;
  /** The monitor has judged the run up to here. */
  judgedUs: number;
  last?: LastMove;
  /** The count of policy calls at the latest `inspect`, and the activity cell when it last rose. */
  calls: number;
  activity: number;
}

export interface Saved {
  world: Snapshot;
  run: RunState;
  since: number[];
}

export type OnSpan = (values: Values, fromUs: number, toUs: number) => void;

/** Besides a call of the policy, a change of one of these may mean a new state. */
const WATCHED_SIGNALS = ["chip", "radio"];

/** What one `inspect` costs, in steps. */
const INSPECT_STEPS = 10;

export class MonitoredDevice {
  readonly chip: Chip;
  readonly inspector: Inspector;
  readonly monitor: Monitor;
  /** The first breach since the latest `load`. */
  breach?: Breach;
  onSpan?: OnSpan;
  /** Counts changes of signals and the policy's log lines. `load` does not reset it. */
  visibleChanges = 0;
  /** The work of all runs. One step is the time that a wake-up of the chip takes to simulate. */
  steps = 0;
  /** The declared states that some run has been in. */
  readonly reached = new Set<SignalValue>();
  private readonly simulation: Simulation;
  private run: RunState;
  private hasWatchedChange = false;
  /** What was last saved or loaded, until the device runs on. */
  private current?: Saved;

  constructor(readonly subject: Subject) {
    const { image, board, firmware, properties, environment } = subject;
    const presets = properties.settings;
    this.simulation = new Simulation({ board, policy: image, firmware, presets });
    const { device } = this.simulation;
    const guards = new Guards(board, properties.wakesOn);
    this.chip = device.chip;
    this.inspector = new Inspector(device.chip);
    this.monitor = new Monitor(properties.rules);
    const values = {
      ...device.signals,
      ...environment.initial,
      [EVENT]: "",
      [POLICY_STATUS]: "booting" satisfies PolicyStatus,
    };
    this.run = { values, judgedUs: 0, calls: 0, activity: 0 };

    const watched = [...WATCHED_SIGNALS, ...environment.signals];
    device.on("signal", (name, value) => {
      const { values, last } = this.run;
      this.change(name, value);
      this.visibleChanges++;
      if (name === "state") this.reached.add(value);
      this.hasWatchedChange ||= watched.includes(name);
      if (name === "chip" && value !== "on")
        values[POLICY_STATUS] = "asleep" satisfies PolicyStatus;
      if (name !== "boots") return;
      values[POLICY_STATUS] = "booting" satisfies PolicyStatus;
      values[STOP] = "none";
      if (values.chip === "deep-sleep")
        this.report(guards.wake(String(values.wake), Number(value), this.now, last));
      if (last) this.run.last = { ...last, hasCausedBoot: true };
    });
    device.on("trace", (event) => {
      if (event.kind === Trace.PolicyStarted)
        this.change(POLICY_STATUS, "running" satisfies PolicyStatus);
      if (event.kind === Trace.PolicyLog) this.visibleChanges++;
      this.report(guards.trace(event, this.now, this.run.last));
    });
    device.on("violation", (violation) => this.report(guards.violation(violation)));
  }

  get now(): number {
    return this.simulation.world.now;
  }

  get values(): Readonly<Values> {
    return this.run.values;
  }

  get counters(): Counters {
    return this.simulation.device.counters();
  }

  /** As of the latest `inspect`: whether activity was recorded since the policy last ran. */
  get hasNewActivity(): boolean {
    return this.inspector.activity !== this.run.activity;
  }

  save(): Saved {
    const run = { ...this.run, values: { ...this.run.values } };
    const since = this.monitor.since.slice();
    return (this.current = { world: this.simulation.world.snapshot(), run, since });
  }

  load(saved: Saved): void {
    if (saved === this.current) return;
    const { world, run, since } = (this.current = saved);
    this.simulation.world.restore(world);
    this.run = { ...run, values: { ...run.values } };
    this.monitor.since = since.slice();
    this.breach = undefined;
  }

  allows({ sets, event }: Move): boolean {
    const { values } = this.run;
    const isRunning = this.chip.system.state.phase === "running";
    if (event === "emergency" && !isRunning) return false;
    return sets === undefined || values[sets[0]] !== sets[1];
  }

  /** Makes the move at that time, and runs until it is over. */
  play(move: Move, atUs: number): void {
    this.simulation.world.at(atUs, () => {
      this.judge();
      const { run } = this;
      run.last = { move, atUs, hasCausedBoot: false };
      if (move.event === "brownout") this.monitor.reset();
      if (move.event) {
        run.values[EVENT] = move.event;
        this.report(this.monitor.span(run.values, atUs, atUs));
        run.values[EVENT] = "";
      }
      if (move.sets) run.values[move.sets[0]] = move.sets[1];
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

  /**
   * Runs until the policy is called or a watched signal changes, and returns that time. It also stops
   * at `limitUs`, and when nothing is left to happen.
   */
  runToChange(limitUs: number): number {
    const { world } = this.simulation;
    const { application } = this.chip;
    const calls = application.policyCalls;
    let postponed = this.inspector.isSleepPostponed;
    let atUs = world.agenda.nextAt;
    for (this.hasWatchedChange = false; atUs < limitUs; atUs = world.agenda.nextAt) {
      this.advance(atUs);
      if (application.policyCalls !== calls || this.hasWatchedChange || this.breach) break;
      if (postponed && !(postponed = this.inspector.isSleepPostponed)) break;
    }
    atUs = Math.min(atUs, limitUs);
    if (atUs === Infinity) atUs = this.now;
    this.runUntil(atUs);
    return atUs;
  }

  get isRunning(): boolean {
    return this.values[POLICY_STATUS] === "running";
  }

  get isAsleep(): boolean {
    return this.values.chip === "deep-sleep";
  }

  /** Nothing is left on the agenda that could ever wake the chip. */
  get cannotWake(): boolean {
    return this.values.chip !== "on" && this.simulation.world.agenda.nextAt === Infinity;
  }

  /** The pins that can end the present deep sleep, as a mask. */
  get wakePins(): number {
    return this.chip.sleep.state.watched.reduce((mask, { pin }) => mask | (1 << pin), 0);
  }

  /** Reads the policy out of the firmware again. */
  inspect(): void {
    const { inspector, run } = this;
    const calls = this.chip.application.policyCalls;
    inspector.refresh();
    this.steps += INSPECT_STEPS;
    if (calls !== run.calls) Object.assign(run, { calls, activity: inspector.activity });
  }

  private advance(atUs: number): void {
    this.steps -= this.chip.cpu.state.wakeups;
    this.simulation.runUntil(atUs);
    this.steps += this.chip.cpu.state.wakeups;
  }

  private change(name: string, value: SignalValue): void {
    this.judge();
    this.run.values[name] = value;
  }

  private judge(): void {
    const { run, now } = this;
    if (now <= run.judgedUs) return;
    this.report(this.monitor.span(run.values, run.judgedUs, now));
    this.onSpan?.(run.values, run.judgedUs, now);
    run.judgedUs = now;
  }

  private report(breach: Breach | undefined): void {
    this.breach ??= breach;
  }
}
