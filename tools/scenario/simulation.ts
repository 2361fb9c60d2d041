/** A device on the bench, with a tower in reach and a cable to hand. It runs in a browser too. */
import type { Board } from "../board/board.js";
import type { PolicyImage } from "../image/index.js";
import { type Report, SimulatedLink } from "../link/simulated.js";
import { presetSetting } from "../link/stored-settings.js";
import type { Firmware } from "../sim/chip/firmware.js";
import { Device } from "../sim/device.js";
import { ModelledTower } from "../sim/tower/index.js";
import { type Snapshot, World } from "../sim/world.js";
import { resolveSetting } from "./fit.js";
import { Hands } from "./hands.js";
import type { Observer } from "./observer.js";
import type { Pushable } from "./scenario.js";
import { signalKinds, type SignalValue } from "./signals.js";
import type { Action } from "./steps.js";

export interface SimulationOptions {
  board: Board;
  /** The built-in policy. */
  policy: PolicyImage;
  firmware: Firmware;
  /** The public key that pushes must be signed for, if not the simulation's own. */
  ownerKey?: Uint8Array;
  clockUs?: number;
  /** Settings stored before the first boot. */
  presets?: ReadonlyMap<string, number>;
  /** What each `push` sends. It is read at the push, so it may grow. */
  pushes?: ReadonlyMap<string, Pushable>;
  observers?: Observer[];
  /** Keeps the current over time, for `device.energy().profile`. */
  profile?: boolean;
}

const CABLES = {
  attach: "host",
  charger: "charger",
  detach: "none",
  suspend: "suspended",
  resume: "host",
} as const;
const RESETS = { pin: "pin", brownout: "brown-out", watchdog: "task-watchdog" } as const;

export class Simulation {
  readonly world = new World();
  readonly device: Device;
  readonly tower: ModelledTower;
  private readonly hands: Hands;
  private readonly link: SimulatedLink;
  private readonly planned = this.world.add({ state: [] as { atUs: number; action: Action }[] });
  private readonly policies: PolicyImage[];
  private observers: Observer[] = [];

  /** The power comes on at once. */
  constructor(private readonly options: SimulationOptions) {
    const {
      board,
      firmware,
      policy,
      clockUs,
      profile,
      presets = new Map<string, number>(),
    } = options;
    const device = new Device(this.world, {
      board,
      firmware,
      policy: policy.bytes,
      ownerKey: options.ownerKey,
      clockUs,
      profile,
    });
    this.device = device;
    this.policies = [policy];
    this.hands = this.world.add(new Hands(device));
    this.link = new SimulatedLink(this.world, device);
    this.tower = new ModelledTower(device);
    this.tower.setChannel(
      presets.get("channel") ??
        policy.settings.find(({ name }) => name === "channel")?.initial ??
        1,
    );
    for (const [name, value] of presets) presetSetting(device, name, value);
    device.setPower(true);

    this.observers = options.observers ?? [];
    const kinds = signalKinds(board);
    const change = (signal: string, value: SignalValue): void => {
      if (!kinds.has(signal)) return;
      for (const observer of this.observers) observer.change?.(this.now, signal, value);
    };
    for (const signal of kinds.keys()) change(signal, this.signals[signal]);
    device.on("signal", change);
    device.on("log", (line) =>
      this.observers.forEach((observer) => observer.log?.(this.now, line)),
    );
    device.on("trace", (event) =>
      this.observers.forEach((observer) => observer.trace?.(this.now, event)),
    );
  }

  get now(): number {
    return this.world.now;
  }

  get signals(): Readonly<Record<string, SignalValue>> {
    return this.device.signals;
  }

  /** Whether a tap, a bounce, a scroll or a transfer is still under way. */
  get busy(): boolean {
    return this.hands.busy || this.link.dueAt !== Infinity;
  }

  /** It may return a little after `us`, when the firmware is inside a blocking call then. */
  runUntil(us: number): void {
    this.world.runUntil(us);
  }

  /** Applies an action at exactly that time, as a scenario would. */
  schedule(atUs: number, action: Action): void {
    const { state } = this.planned;
    state.splice(state.findLastIndex((other) => other.atUs <= atUs) + 1, 0, { atUs, action });
    this.cue(atUs);
  }

  /** Applies an action now. `Fit` tells whether the board can take it. */
  apply(action: Action): void {
    const { device, hands, tower } = this;
    for (const observer of this.observers) observer.action?.(this.now, action);
    switch (action.kind) {
      case "press":
      case "release":
        return hands.set(action.input, action.kind === "press", action.bounceUs);
      case "tap":
        return hands.tap(action.input, action.forUs, action.bounceUs);
      case "type":
        return hands.type(action.forUs);
      case "scroll":
        return device.scroll(action.detents);
      case "mouse":
        return device.setStick(action.x, action.y);
      case "analog":
        return device.setAnalog(action.role, action.millivolts);
      case "usb":
        return action.state === "flicker"
          ? device.flickerUsb()
          : device.setUsb(CABLES[action.state]);
      case "power":
        return device.setPower(action.on);
      case "reset":
        return device.reset(RESETS[action.by]);
      case "emergency":
        return device.emergency();
      case "tower-layer":
        return tower.setLayer(action.layer);
      case "tower-caps":
        return tower.setCaps(action.on);
      case "tower-drop":
        return tower.drop(action.frames);
      case "tower-reach":
        return tower.setInReach(action.near);
      case "set":
        return this.set(action.name, action.value);
      case "push":
        return this.push(action.policy);
    }
  }

  /** Only between runs, and not during a `set` or a `push`. */
  snapshot(): Snapshot {
    return this.world.snapshot();
  }

  /** Observers are not told of what changes. */
  restore(snapshot: Snapshot): void {
    this.world.restore(snapshot);
    for (const { atUs } of this.planned.state) this.cue(atUs);
  }

  /** Observers hear nothing after this. */
  end(): void {
    for (const observer of this.observers) observer.end?.(this.now);
    this.observers = [];
  }

  private cue(atUs: number): void {
    this.world.at(atUs, () => this.apply(this.planned.state.splice(0, 1)[0].action));
  }

  private set(given: string, text: string): void {
    const { name, value } = resolveSetting(this.policies, given, text);
    this.link.set(name, value, (report) => {
      if (report.ok && name === "channel") this.tower.setChannel(value);
      this.report("set", name, report);
    });
  }

  private push(name: string): void {
    const policy = this.options.pushes?.get(name) ?? { refusal: "there is no such policy" };
    if ("refusal" in policy)
      return this.report("push", name, { ok: false, message: policy.refusal });
    if (!this.policies.includes(policy)) this.policies.push(policy);
    this.link.push(policy.bytes, (report) => this.report("push", name, report));
  }

  private report(step: "set" | "push", name: string, { ok, message }: Report): void {
    const text = `${step} ${name}${ok ? "" : " was refused or interrupted"}: ${message}`;
    for (const observer of this.observers) observer.outcome?.(this.now, ok, text, step);
  }
}
