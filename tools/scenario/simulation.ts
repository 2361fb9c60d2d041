/** A device with a radio peer and an update cable, which takes actions. It runs in a browser too. */
import type { PolicyImage } from "../image/index.js";
import { withRoleLine } from "../image/roles.js";
import { type Report, SimulatedLink } from "../link/simulated.js";
import { presetSetting } from "../link/stored-settings.js";
import { Device, type DeviceOptions } from "../sim/device.js";
import { Peer } from "../sim/peer.js";
import { type Snapshot, World } from "../sim/world.js";
import { type Attachment, fromExtensions } from "./extension.js";
import { resolveSetting } from "./fit.js";
import type { Observer } from "./observer.js";
import { Presses } from "./presses.js";
import { policiesOf, type Pushable } from "./scenario.js";
import { SignalTable } from "./signal-table.js";
import type { SignalValue } from "./signals.js";
import type { Action } from "./steps.js";

export interface SimulationOptions extends Omit<DeviceOptions, "policy"> {
  /** The built-in policy. */
  policy: PolicyImage;
  /** Settings stored before the first boot. */
  presets?: ReadonlyMap<string, number>;
  /** What each `push` sends. It is read at the push, so it may grow. */
  pushes?: ReadonlyMap<string, Pushable>;
  observers?: Observer[];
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
  readonly peer: Peer;
  private readonly presses: Presses;
  private readonly attachments: Attachment[];
  private readonly link: SimulatedLink;
  private readonly planned = this.world.add({ state: [] as { atUs: number; action: Action }[] });
  private readonly policies: PolicyImage[];
  private readonly table: SignalTable;
  /** The signals that observers are told of. */
  private readonly announced = new Set<string>();
  private observers: Observer[] = [];

  /** The power comes on at once. */
  constructor(private readonly options: SimulationOptions) {
    const { board, policy, presets = new Map<string, number>() } = options;
    const device = new Device(this.world, { ...options, policy: policy.bytes });
    this.device = device;
    this.policies = [policy];
    this.presses = this.world.add(new Presses(device));
    this.link = new SimulatedLink(this.world, device);
    this.peer = new Peer(device);
    const channel = policy.settings.find(({ name }) => name === "channel");
    this.peer.setChannel(presets.get("channel") ?? channel?.initial ?? 1);
    const rig = { device, peer: this.peer, tap: (input: string) => this.presses.tap(input) };
    this.attachments = fromExtensions((extension) => extension.attach?.(rig));
    for (const [name, value] of presets) presetSetting(device, name, value);
    device.setPower(true);

    this.observers = options.observers ?? [];
    this.table = new SignalTable(board, policiesOf(options));
    this.announceSignals();
    device.on("signal", (name, value) => this.announced.has(name) && this.change(name, value));
    device.on("log", (line) => this.observers.forEach((one) => one.log?.(this.now, line)));
    device.on("trace", (event) => this.observers.forEach((one) => one.trace?.(this.now, event)));
  }

  get now(): number {
    return this.world.now;
  }

  get signals(): Readonly<Record<string, SignalValue>> {
    return this.device.signals;
  }

  /** Whether a tap, a bounce, a movement or a transfer is still under way. */
  get busy(): boolean {
    return (
      this.presses.busy ||
      this.attachments.some((part) => part.isBusy()) ||
      this.link.dueAt !== Infinity
    );
  }

  /** It may return a little after `us`, when the firmware is inside a blocking call then. */
  runUntil(us: number): void {
    this.world.runUntil(us);
  }

  /** Applies an action at exactly that time, as a scenario would. */
  schedule(atUs: number, action: Action): void {
    const { state } = this.planned;
    state.splice(state.findLastIndex((other) => other.atUs <= atUs) + 1, 0, { atUs, action });
    this.applyAt(atUs);
  }

  /** Applies an action now. `StepChecker` tells whether the board can take it. */
  apply(action: Action): void {
    const { device, presses } = this;
    for (const observer of this.observers) observer.action?.(this.now, action);
    switch (action.kind) {
      case "press":
      case "release":
        return presses.set(action.input, action.kind === "press", action.bounceUs);
      case "tap":
        return presses.tap(action.input, action.forUs, action.bounceUs);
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
      case "set":
        return this.set(action.name, action.value);
      case "push":
        return this.push(action.policy);
      default:
        return this.attachments.forEach((part) => part.apply(action));
    }
  }

  /** Only between runs, and not during a `set` or a `push`. */
  snapshot(): Snapshot {
    return this.world.snapshot();
  }

  /** Observers are not told of what changes. */
  restore(snapshot: Snapshot): void {
    this.world.restore(snapshot);
    for (const { atUs } of this.planned.state) this.applyAt(atUs);
  }

  /** Observers are told nothing after this. */
  end(): void {
    for (const observer of this.observers) observer.end?.(this.now);
    this.observers = [];
  }

  /** Tells observers the first value of each signal that is new in the table. */
  private announceSignals(): void {
    for (const { name, isPublished } of this.table.signals.values()) {
      if (this.announced.has(name)) continue;
      if (isPublished) this.device.showValue(name);
      this.announced.add(name);
      this.change(name, this.signals[name]);
    }
  }

  private change(name: string, value: SignalValue): void {
    for (const observer of this.observers) observer.change?.(this.now, name, value);
  }

  private applyAt(atUs: number): void {
    this.world.at(atUs, () => this.apply(this.planned.state.splice(0, 1)[0].action));
  }

  private set(given: string, text: string): void {
    const { name, value } = resolveSetting(this.policies, given, text);
    this.link.set(name, value, (report) => {
      if (report.ok && name === "channel") this.peer.setChannel(value);
      this.report("set", name, report);
    });
  }

  private push(name: string): void {
    const policy = this.options.pushes?.get(name) ?? { refusal: "there is no such policy" };
    if ("refusal" in policy)
      return this.report("push", name, { ok: false, message: policy.refusal });
    if (!this.policies.includes(policy)) this.policies.push(policy);
    this.table.addValuesOf(policy);
    this.announceSignals();
    this.link.push(policy.bytes, ({ ok, message }) =>
      this.report("push", name, { ok, message: withRoleLine(message, policy) }),
    );
  }

  private report(step: "set" | "push", name: string, { ok, message }: Report): void {
    const text = `${step} ${name}${ok ? "" : " was refused or interrupted"}: ${message}`;
    for (const observer of this.observers) observer.outcome?.(this.now, ok, text, step);
  }
}
