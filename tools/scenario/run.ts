/** Plays a scenario's steps into a simulation, one at a time, and judges its expectations. */
import type { Firmware } from "../sim/chip/firmware.js";
import type { EnergyReport } from "../sim/energy/report.js";
import { MS, SECOND } from "../text/units.js";
import { Expectations } from "./expectations.js";
import { formatCommand } from "./format.js";
import type { Observer } from "./observer.js";
import { type Failure, RESULT_FORMAT, type SimResult } from "./result.js";
import { policiesOf, type Scenario } from "./scenario.js";
import { SignalTable } from "./signal-table.js";
import { isLit } from "./signals.js";
import { Simulation } from "./simulation.js";
import { isAction, type Step } from "./steps.js";
import { type Entry, formatEntry, Timeline } from "./timeline.js";

/** Failures and refusals past this many are counted, and not described. */
const DESCRIBED = 20;
const HISTORY_LINES = 10;
/** The world runs in slices of about this much real time, between which progress is shown. */
const SLICE_MS = 100;

export interface RunOptions {
  observers?: Observer[];
  onProgress?(nowUs: number, endUs: number): void;
  /** Puts every line of the log in the timeline. */
  wholeLog?: boolean;
  /** Keeps the current over time. */
  profile?: boolean;
}

export interface Run {
  result: SimResult;
  timeline: Entry[];
  energy: EnergyReport;
}

/** The last digits of a sum depend on the order of its terms, such as a board file's pins. */
function withoutNoise(result: SimResult): SimResult {
  const round = (key: string, value: unknown): unknown =>
    typeof value === "number" && !key.endsWith("ms") ? Number(value.toPrecision(12)) : value;
  return JSON.parse(JSON.stringify(result, round)) as SimResult;
}

class Runner {
  private readonly simulation: Simulation;
  private readonly timeline: Timeline;
  private readonly expectations: Expectations;
  private readonly steps: Iterator<Step>;
  private readonly counts = { expectations: 0, failed: 0, violations: 0, faults: 0 };
  private readonly failures: Failure[] = [];
  private readonly refusals: SimResult["refusals"] = [];
  private readonly loadsWithoutCurrent = new Set<string>();
  private run?: Run;

  constructor(
    private readonly scenario: Scenario,
    firmware: Firmware,
    private readonly options: RunOptions,
  ) {
    const { wholeLog, profile } = options;
    const table = new SignalTable(scenario.board, policiesOf(scenario));
    this.timeline = new Timeline(table.signals, wholeLog);
    this.expectations = new Expectations(table, scenario.logTexts, (step, atUs, seen) => {
      this.counts.failed++;
      const expected = formatCommand(step.command).slice("expect ".length);
      this.describe(step.line ?? null, atUs, expected, seen);
    });
    const { loads } = scenario.board.currents;
    const own: Observer = {
      change: (_, signal, value) => {
        if (table.get(signal).kind === "output" && isLit(value) && !loads?.[signal])
          this.loadsWithoutCurrent.add(signal);
      },
      outcome: (atUs, ok, message) => {
        if (!ok && this.refusals.length < DESCRIBED)
          this.refusals.push({ at_ms: atUs / MS, message });
      },
    };
    // Expectations come first, so that a failure's history stops short of what came after it.
    const observers = [this.expectations, this.timeline, own, ...(options.observers ?? [])];
    this.simulation = new Simulation({ ...scenario, firmware, observers, profile });
    this.simulation.device.on("fault", () => this.counts.faults++);
    this.simulation.device.on("violation", ({ at, rule, message }) => {
      if (this.run) return;
      this.counts.violations++;
      this.describe(null, at, `the firmware to keep the chip model's rule "${rule}"`, message);
    });
    this.steps = scenario.steps()[Symbol.iterator]();
  }

  play(): Run {
    const { simulation, scenario } = this;
    this.scheduleNextStep();
    let sliceUs = SECOND;
    while (!this.run) {
      const started = performance.now();
      simulation.runUntil(
        Math.min(simulation.now + sliceUs, Math.max(scenario.endUs, simulation.now + MS)),
      );
      // Sleep passes in no time and may end at any moment, so a slice has an upper limit too.
      const quick = performance.now() - started < SLICE_MS;
      sliceUs = quick ? Math.min(2 * sliceUs, 3600 * SECOND) : Math.ceil(sliceUs / 2);
      this.options.onProgress?.(simulation.now, scenario.endUs);
    }
    return this.run;
  }

  private scheduleNextStep(): void {
    const { world } = this.simulation;
    const next = this.steps.next();
    if (next.done) world.at(this.scenario.endUs, () => this.finishWhenIdle());
    else world.at(next.value.atUs, () => this.take(next.value));
  }

  private take(step: Step): void {
    const { command, atUs } = step;
    if (command.kind === "end") return this.finish();
    if (!isAction(command)) {
      this.counts.expectations++;
      this.expectations.expect(step, command);
    } else if (command.kind !== "set" || atUs > 0) {
      this.simulation.apply(command);
    }
    this.scheduleNextStep();
  }

  private finishWhenIdle(): void {
    const { world, busy } = this.simulation;
    if (busy) world.at(world.now + MS, () => this.finishWhenIdle());
    else this.finish();
  }

  private describe(line: number | null, atUs: number, expected: string, seen: string): void {
    if (this.failures.length === DESCRIBED) return;
    const before = this.timeline.entries().filter((entry) => entry.atUs <= atUs);
    const history = before.slice(-HISTORY_LINES).map(formatEntry);
    this.failures.push({ line, at_ms: atUs / MS, expected, seen, history });
  }

  private finish(): void {
    const { scenario, simulation, counts } = this;
    simulation.end();
    const counters = simulation.device.counters();
    const energy = simulation.device.energy();
    const result: SimResult = {
      format: RESULT_FORMAT,
      scenario: scenario.file,
      board: scenario.board.name,
      policy: scenario.policy.name,
      passed: counts.failed + counts.violations === 0,
      ...counts,
      duration_ms: simulation.now / MS,
      boots: counters.boots,
      policy_calls: counters.policyCalls,
      cpu_wakeups: counters.cpuWakeups,
      light_sleep_ms: counters.lightSleepUs / MS,
      deep_sleep_ms: counters.deepSleepUs / MS,
      charge_mah: energy.mah,
      average_ma: energy.averageMa,
      average_ma_by_board_light_sleep: energy.averageMaByBoardLightSleep ?? null,
      battery_mah: scenario.board.batteryMah,
      battery_days: energy.batteryDays,
      loads_without_current: [...this.loadsWithoutCurrent],
      by_state: energy.byState.map(({ name, mah, us, measured }) => ({
        name,
        mah,
        ms: us / MS,
        measured,
      })),
      by_part: energy.byPart,
      kept_awake: energy.awake.map(({ name, us }) => ({ name, ms: us / MS })),
      failures: this.failures.sort((a, b) => a.at_ms - b.at_ms),
      refusals: this.refusals,
    };
    this.run = { result: withoutNoise(result), timeline: this.timeline.entries(), energy };
  }
}

export function runScenario(scenario: Scenario, firmware: Firmware, options: RunOptions = {}): Run {
  return new Runner(scenario, firmware, options).play();
}
