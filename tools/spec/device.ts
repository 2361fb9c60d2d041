/** A policy on the real shim, on the ideal chip. It records what the shim reports, for a spec to read. */
import { Cause, EventKind, type Refusal } from "../abi/constants.js";
import { type Import, IMPORTS, OUT_OF_FUEL } from "../abi/imports.js";
import { Fault, Trace } from "../abi/trace.js";
import type { Role } from "../board/board.js";
import type { PolicyImage } from "../image/index.js";
import { APPLICATION_PIN } from "./board.js";
import { Chip } from "./chip.js";
import { type Calls, SCRATCH, SLOT_BYTES } from "./firmware.js";
import { Recording } from "./replay.js";

/** ESP-NOW carries no more. */
const MAX_FRAME_BYTES = 250;

export const FAULTED = "the policy faulted";

export interface Setup {
  shim: WebAssembly.Module;
  image: PolicyImage;
  roles: Role[];
}

/** The shim stopped the policy. */
export class PolicyFault extends Error {
  constructor(
    reason: string,
    /** The policy's own code may have stopped it, and not one of the shim's limits. */
    readonly isTrap: boolean,
    readonly recording: Recording,
  ) {
    super(`${FAULTED}: ${reason}`);
  }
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
  private recording = new Recording();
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
    this.recording.add({ frame: Buffer.from(frame) });
    this.firmware?.spec_receive(SCRATCH, 1 + size);
  }

  /** host-c/spec/device.h declares these. */
  private imports(): Calls {
    const string = (address: number): string => this.chip.firmware.string(address);
    return {
      log: (text: number) => void (this.lastLine = string(text)),
      trace: (kind: Trace, value: number, detail: number) => {
        if (kind === Trace.PolicyLog) this.log += `${this.lastLine}\n`;
        if (kind === Trace.Fault)
          this.fault ??= new PolicyFault(string(detail), value === Fault.Other, this.recording);
        if (kind === Trace.PolicyStarted)
          [this.isStarting, this.recording] = [true, new Recording()];
      },
      enter: (argument: number) => this.enter(argument),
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
    this.isStarting = false;
    this.recording.add({ argument });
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
    if (entry.result) this.recording.add(firmware.resultIn(slots, entry.result));
  }
}
