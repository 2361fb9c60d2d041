/** One simulated device, driven by the user. Everything done to it becomes a step that can be replayed. */
import type { Board } from "../../board/board.js";
import { InputError } from "../../errors.js";
import { storedSetting } from "../../link/stored-settings.js";
import type { Observer } from "../../scenario/observer.js";
import { Simulation } from "../../scenario/simulation.js";
import { type Action, TAP_US } from "../../scenario/steps.js";
import type { Firmware } from "../../sim/chip/firmware.js";
import { formatSettingValue, parseSetting } from "../../image/settings.js";
import { MS } from "../../text/units.js";
import type { Build, Notice, Recording, Report, ShownSetting } from "../messages.js";
import { Feed } from "./feed.js";
import { Recorder } from "./recorder.js";
import { imageOf, Swapper } from "./swapper.js";
import { Tracker } from "./tracker.js";

/** How finely the current is sampled, at worst, and how far a jump may overshoot. */
const SLICE_US = 100 * MS;
/** A sensor is awake only briefly, and a build that waits for it must not miss that. */
const WAITING_SLICE_US = 2 * MS;
/** A click on a touchpad takes no time at all, and would pass for bounce. */
const SHORTEST_US = { release: TAP_US, press: 10 * MS };

export class Session {
  readonly simulation: Simulation;
  readonly feed = new Feed();
  readonly tracker: Tracker;
  private readonly recorder = new Recorder();
  private readonly swapper: Swapper;
  private readonly movedAtUs = new Map<string, number>();
  /** What the page was last told, so that it is told only of changes. */
  private reported = { settings: "", policy: "" };

  constructor(
    board: Board,
    firmware: Firmware,
    private readonly builtIn: Build,
    private readonly report: (report: Report) => void,
  ) {
    const swapper = new Swapper(builtIn);
    const own: Observer = {
      change: (_atUs, signal) => (signal === "chip" || signal === "boots") && swapper.interrupt(),
      outcome: (_atUs, ok, message, step) => {
        if (step === "push") swapper.finish(ok, message);
        else this.reportSetting({ tone: ok ? "good" : "bad", text: ok ? "Stored." : message });
      },
    };
    this.swapper = swapper;
    this.simulation = new Simulation({
      board,
      firmware,
      policy: imageOf(builtIn),
      pushes: swapper.images,
      observers: [this.feed, this.recorder, own],
    });
    this.feed.follow(this.simulation);
    this.tracker = new Tracker(this.simulation.device);
    this.simulation.device.on("fault", (reason) => swapper.fault(this.imageTag, reason));
  }

  get now(): number {
    return this.simulation.now;
  }

  /** Whether a transfer or a movement is under way, or about to be. */
  get isBusy(): boolean {
    return this.simulation.busy || (this.swapper.isWaiting && this.isOn);
  }

  /** Steps fall on whole milliseconds, so that a saved scenario is easy to read. */
  private get soonUs(): number {
    return (Math.floor(this.now / MS) + 1) * MS;
  }

  private get isOn(): boolean {
    return this.simulation.signals.chip === "on";
  }

  private get imageTag(): number {
    return this.simulation.device.chip.application.imageTag;
  }

  act(action: Action): void {
    if (action.kind === "set") return this.set(action.name, action.value);
    let atUs = this.soonUs;
    if (action.kind === "press" || action.kind === "release") {
      const lastUs = this.movedAtUs.get(action.input) ?? -Infinity;
      atUs = Math.max(atUs, lastUs + SHORTEST_US[action.kind]);
      this.movedAtUs.set(action.input, atUs);
    }
    this.simulation.schedule(atUs, action);
  }

  offer(build: Build): void {
    this.swapper.offer(build);
    this.reported.policy = "";
  }

  /** Runs a short way towards `limitUs`; a long way, if nothing happens on it. */
  step(limitUs: number): void {
    const { simulation, swapper } = this;
    const isRunning = simulation.device.chip.system.state.phase === "running";
    const policy = isRunning ? swapper.next() : undefined;
    if (policy) this.act({ kind: "push", policy });
    const sliceUs = swapper.isWaiting ? WAITING_SLICE_US : SLICE_US;
    const dueUs = Math.max(this.now + sliceUs, simulation.world.agenda.nextAt - 1);
    simulation.runUntil(Math.min(limitUs, dueUs));
    this.feed.sample();
    this.tracker.update();
  }

  /** Tells the page how the policy and its settings stand, if that has changed. */
  update(): void {
    const settings = this.settings();
    const notice = this.swapper.notice(String(this.simulation.signals.chip));
    const now = { settings: JSON.stringify(settings), policy: notice.text };
    if (now.settings !== this.reported.settings) this.report({ kind: "settings", settings });
    if (now.policy !== this.reported.policy)
      this.report({ kind: "notice", about: "policy", notice });
    this.reported = now;
  }

  /** Looks at the signals as a scenario's step would, which takes the clock on a moment. */
  record(isHalted: boolean): Recording {
    const recording: Recording = { builtIn: this.builtIn.id, steps: this.recorder.steps(this.now) };
    if (isHalted) return recording;
    const endUs = this.soonUs;
    this.simulation.world.at(endUs, () => (recording.steps = this.recorder.steps(endUs)));
    this.simulation.runUntil(endUs);
    return recording;
  }

  private settings(): ShownSetting[] {
    return this.swapper.image(this.imageTag).settings.map(({ name, initial, min, max, unit }) => {
      const stored = storedSetting(this.simulation.device, { name, unit }) ?? initial;
      const [value, from, to] = [stored >= min && stored <= max ? stored : initial, min, max].map(
        (one) => formatSettingValue(one, unit),
      );
      return { name, value, range: `${from} to ${to}` };
    });
  }

  private set(name: string, text: string): void {
    const { settings } = this.swapper.image(this.imageTag);
    try {
      parseSetting(settings, name, text);
      if (!this.isOn) throw new InputError("The device must be awake to take a setting.");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.reportSetting({ tone: "bad", text: error.reason });
    }
    this.simulation.schedule(this.soonUs, { kind: "set", name: name.toLowerCase(), value: text });
  }

  /** After a refusal, the field goes back to the value in force. */
  private reportSetting(notice: Notice): void {
    this.report({ kind: "notice", about: "settings", notice });
    if (notice.tone === "bad") this.reported.settings = "";
  }
}
