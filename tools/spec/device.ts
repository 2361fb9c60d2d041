/** A policy on the real shim, on the ideal chip. It records what the shim reports, for a spec to read. */
import { Cause, EventKind, type Refusal } from "../abi/constants.js";
import { type Import, IMPORTS, OUT_OF_FUEL } from "../abi/imports.js";
import { Trace } from "../abi/trace.js";
import type { Role } from "../board/board.js";
import { formatPlace, type Place } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { APPLICATION_PIN } from "./board.js";
import { Chip } from "./chip.js";
import { type Calls, SCRATCH, SLOT_BYTES } from "./firmware.js";
import { type Answer, isTrap, type Replay, type Trap } from "./replay.js";

/** ESP-NOW carries no more. */
const MAX_FRAME_BYTES = 250;

export interface Setup {
  shim: WebAssembly.Module;
  image: PolicyImage;
  roles: Role[];
  /** With it, a trap is explained and coverage is counted. */
  replay?: Replay;
}

/** The shim stopped the policy. */
export class PolicyFault extends Error {
  /** wasm3 stopped it, and not one of the shim's limits. */
  readonly isTrap: boolean;

  constructor(reason: string, { message, place }: Trap = {}) {
    const at = place ? ` at ${formatPlace(place)}` : "";
    super(`the policy faulted${at}: ${reason}${message ? ` (${message})` : ""}`);
    this.isTrap = isTrap(reason);
  }
}

/** Takes the place of a trap out of a fault's message, which is all that as-pect keeps of it. */
export function splitPlace(message: string): { reason: string; place?: Place } {
  const [, file, line, rest] = /^the policy faulted at (.*?):(\d+)(: .*)$/.exec(message) ?? [];
  if (!file) return { reason: message };
  return { reason: `the policy faulted${rest}`, place: { file, line: Number(line) } };
}

export class Device {
  readonly chip: Chip;
  /** What is in flash, by name. */
  readonly storedSettings = new Map<string, number>();
  log = "";
  starts = 0;
  events = 0;
  /** The channel that the policy last asked for. */
  channel = 0;
  isSleepPostponed = false;
  /** How many more deep sleeps to refuse, and the reason that the policy is given. */
  refusal = { count: 0, reason: 0 as Refusal };
  callsUntilActivity = -1;

  private lastLine = "";
  private isStarting = false;
  private owesRefusal = false;
  private fault?: PolicyFault;
  private trap?: Trap;
  private lastFrame = Buffer.alloc(0);
  /** The call that the policy is in. */
  private call = { isStart: false, argument: 0, answers: [] as Answer[] };
  private readonly importsByAddress = new Map<number, Import>();

  constructor(readonly setup: Setup) {
    this.chip = new Chip(setup.shim, setup.roles, setup.image.bytes, this.imports());
    this.chip.rejectsSleep = (): boolean => (this.owesRefusal = this.refusal.count-- > 0);
  }

  get isAwake(): boolean {
    return this.chip.phase === "awake";
  }

  /** Calls a function of the firmware, unless the chip is off or asleep. */
  get firmware(): Chip["firmware"]["exports"] | undefined {
    return this.isAwake ? this.chip.firmware.exports : undefined;
  }

  boot(cause: Cause): void {
    if (!this.isAwake || (cause !== Cause.Swap && cause !== Cause.Fault)) this.chip.boot(cause);
    if (cause === Cause.Swap) this.firmware?.spec_swap();
    if (cause === Cause.Fault) this.firmware?.spec_fault();
    // This fault is the spec's own doing.
    this.fault = undefined;
  }

  /** Runs whatever is waiting, then lets time pass. It throws at the policy's first fault. */
  wait(ms: number): void {
    const { kernel } = this.chip;
    for (let leftUs = ms * 1000; ;) {
      kernel.runTasks();
      const { fault } = this;
      this.fault = undefined;
      if (fault) throw fault;
      const passedUs = kernel.runAlarmWithin(leftUs);
      if (passedUs === undefined) return;
      leftUs -= passedUs;
    }
  }

  recordActivity(): void {
    if (this.chip.wakesOn(APPLICATION_PIN)) this.chip.boot(Cause.Pin);
    else this.firmware?.catnap_record_activity();
  }

  receive(frame: Buffer): void {
    const size = frame.copy(this.chip.firmware.memory, SCRATCH + 1, 0, MAX_FRAME_BYTES);
    this.lastFrame = Buffer.from(frame);
    this.firmware?.spec_receive(SCRATCH, 1 + size);
  }

  /** host-c/spec/device.h declares these. */
  private imports(): Calls {
    const string = (address: number): string => this.chip.firmware.string(address);
    return {
      log: (text: number) => void (this.lastLine = string(text)),
      trace: (kind: Trace, _value: number, detail: number) => {
        if (kind === Trace.PolicyLog) this.log += `${this.lastLine}\n`;
        if (kind === Trace.Fault) this.fault ??= new PolicyFault(string(detail), this.trap);
        if (kind === Trace.PolicyStarted) this.isStarting = true;
      },
      enter: (argument: number) => this.enter(argument),
      leave: (failure: number) => {
        const { isStart, argument, answers } = this.call;
        this.trap = this.setup.replay?.call(
          isStart,
          argument,
          answers,
          failure ? string(failure) : "",
        );
      },
      before_import: () => {
        if (this.callsUntilActivity-- === 0) this.recordActivity();
      },
      after_import: (name: number, slots: number) => this.afterImport(name, slots),
      is_sleep_postponed: () => this.isSleepPostponed,
      read_setting: (name: number, initial: number) =>
        this.storedSettings.get(string(name)) ?? initial,
      write_setting: (name: number, value: number) =>
        void this.storedSettings.set(string(name), value),
      erase_settings: () => this.storedSettings.clear(),
    };
  }

  /** The chip can only reject a sleep, so the reason that the spec chose is put into the event here. */
  private enter(argument: number): number {
    if (this.isStarting) this.starts++;
    else this.events++;
    if (this.owesRefusal && !this.isStarting && (argument & 0xff) === EventKind.SleepRefused) {
      argument = (argument & 0xffff) | (this.refusal.reason << 16);
      this.owesRefusal = false;
    }
    this.call = { isStart: this.isStarting, argument, answers: [] };
    this.isStarting = false;
    return argument;
  }

  private afterImport(nameAddress: number, slots: number): void {
    const { firmware } = this.chip;
    let entry = this.importsByAddress.get(nameAddress);
    if (!entry) {
      entry = IMPORTS.find(({ name }) => name === firmware.string(nameAddress)) ?? OUT_OF_FUEL;
      this.importsByAddress.set(nameAddress, entry);
    }
    if (entry.name === "radio_set") this.channel = firmware.u32(slots + SLOT_BYTES);
    if (!this.setup.replay) return;
    const { name } = entry;
    const result = firmware.resultIn(slots, entry.result);
    const frame = name === "radio_read" ? this.lastFrame.subarray(0, Number(result)) : undefined;
    this.call.answers.push({ name, result, frame });
  }
}
