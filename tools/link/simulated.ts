/** A wired link to a simulated device, on the virtual clock. */
import { UsbSerial } from "../sim/chip/usb-serial.js";
import type { Device } from "../sim/device.js";
import type { World } from "../sim/world.js";
import { InputError } from "../errors.js";
import { formatSettingValue, parseSetting } from "../image/settings.js";
import { MS } from "../text/units.js";
import { Client, LinkError } from "./client.js";
import type { Conversation, Outcome, Target } from "./client.js";
import * as operations from "./operations.js";
import { LOCAL } from "./protocol.js";
import { SIMULATION_SIGNER } from "./signer.js";

/** USB's frame: how long a computer takes to act on a reply. */
const TURNAROUND_US = 1000;

export const WIRED: Target = { device: LOCAL, waitMs: 2000, silenceMs: 6000 };

export interface Report {
  ok: boolean;
  message: string;
}

/** It drives itself as the world runs. A snapshot does not cover a conversation under way. */
export class SimulatedLink {
  private readonly client: Client;
  private readonly waiting: (() => void)[] = [];
  private pollAt = Infinity;

  constructor(
    private readonly world: World,
    private readonly device: Device,
  ) {
    const port = device.chip.find(UsbSerial);
    this.client = new Client({ nowMs: () => world.now / MS, write: (bytes) => port.send(bytes) });
    device.on("serial", (bytes) => {
      this.client.receive(bytes);
      this.schedulePoll(TURNAROUND_US);
    });
    device.on("signal", (name) => name === "chip" && this.abortIfPortIsGone());
  }

  /** When it next acts, at the latest. Infinity when it has nothing under way. */
  get dueAt(): number {
    return this.client.dueAtMs === Infinity ? Infinity : Math.max(this.pollAt, this.world.now);
  }

  poll(): void {
    if (this.world.now < this.pollAt) return;
    this.pollAt = Infinity;
    this.client.poll();
    this.schedulePoll(1);
  }

  start<T>(target: Target, conversation: Conversation<T>, finish: (o: Outcome<T>) => void): void {
    this.client.start(target, conversation, finish);
    this.pollAt = Infinity; // A restore may have cancelled the scheduled poll.
    this.schedulePoll(0);
    // Not at once: a press or the power may be waking it at this very moment.
    this.world.at(this.world.now + TURNAROUND_US, () => this.abortIfPortIsGone());
  }

  /** Runs the world until the conversation is over. Returns its result, or throws its error. */
  run<T>(conversation: Conversation<T>, target: Target = WIRED): T {
    const outcomes: Outcome<T>[] = [];
    this.start(target, conversation, (outcome) => outcomes.push(outcome));
    while (outcomes.length === 0) this.world.runFor(TURNAROUND_US);
    const [outcome] = outcomes;
    if (outcome.ok) return outcome.value;
    throw outcome.error;
  }

  /** As `catnap set`, after any earlier step. */
  set(name: string, value: number, done: (report: Report) => void): void {
    this.enqueue(
      setAndExplain(name, value, () => this.waiting.length > 1),
      done,
    );
  }

  /** As `catnap push`, after any earlier step. */
  push(image: Uint8Array, done: (report: Report) => void): void {
    this.enqueue(pushAndDescribe(image), done);
  }

  private enqueue(conversation: Conversation<string>, done: (report: Report) => void): void {
    const begin = (): void =>
      this.start(WIRED, conversation, (outcome) => {
        if (!outcome.ok && !(outcome.error instanceof LinkError)) throw outcome.error;
        this.waiting.shift();
        this.waiting.at(0)?.();
        done({ ok: outcome.ok, message: outcome.ok ? outcome.value : outcome.error.message });
      });
    if (this.waiting.push(begin) === 1) begin();
  }

  private abortIfPortIsGone(): void {
    const { chip } = this.device.signals;
    if (chip === "on") return;
    const reason = `the device is ${chip === "off" ? "off" : "in deep sleep"}, so it has no port`;
    this.client.abort(new LinkError("interrupted", reason));
  }

  private schedulePoll(soonest: number): void {
    const at = Math.max(Math.ceil(this.client.dueAtMs * MS), this.world.now + soonest);
    if (at >= this.pollAt) return;
    this.pollAt = at;
    this.world.at(at, () => this.poll());
  }
}

function* pushAndDescribe(image: Uint8Array): Conversation<string> {
  return `${(yield* operations.push(image, SIMULATION_SIGNER)).policy} runs, on trial`;
}

/** The settings are listed only after a refusal, so that a change applies within milliseconds. */
function* setAndExplain(
  name: string,
  value: number,
  skipWait: () => boolean,
): Conversation<string> {
  try {
    yield* operations.set(name, value, undefined, skipWait);
    return `${name} is changed`;
  } catch (error) {
    if (!(error instanceof LinkError) || error.failure !== "refused") throw error;
    const known = yield* operations.settings();
    const unit = known.find((setting) => setting.name === name)?.unit ?? 0;
    try {
      parseSetting(known, name, formatSettingValue(value, unit));
    } catch (cause) {
      if (cause instanceof InputError) throw new LinkError("refused", cause.reason);
    }
    throw error;
  }
}
