/**
 * The host as a spec meets it: the imports' contract on a virtual clock, with no board and no chip.
 * Whether the firmware keeps that contract is the simulator's question.
 */
import {
  Cause,
  Cell,
  CELL_COUNT,
  EventKind,
  LIMITS,
  RadioMode,
  Refusal,
  RoleKind,
  WAKE_APPLICATION_BIT,
} from "../abi/constants.js";
import type { Tables } from "../build/tables.js";

const STAMP_US = 1024;
/** How long after a boot the host knows of a USB host. */
const USB_LOOK_MS = 30;
const MAX_EVENTS_AT_ONCE = 500;

export interface Running {
  start(cause: number): void;
  onEvent(event: number): void;
}

interface Pending {
  dueUs: number;
  event: number;
  lengthMs: number;
}

export function eventOf(kind: EventKind, index = 0, value = 0): number {
  return kind | (index << 8) | (value << 16);
}

export class Device {
  // What lasts as long as the device.
  nowUs = 0;
  bootClockUs = 0;
  /** By role: an input's level, an analog input's millivolts. */
  readonly world = new Map<number, number>();
  readonly settings = new Map<number, number>();
  /** By role: an output's rises, an analog input's readings. */
  readonly counts = new Map<number, number>();
  readonly cells = new Uint32Array(CELL_COUNT);
  readonly kept = new Int32Array(LIMITS.keptWords);
  readonly sent: Uint8Array[] = [];
  received: Uint8Array = new Uint8Array();
  log = "";
  boots = 0;
  events = 0;
  hasUsbHost = false;
  framesToDrop = 0;
  isSleepPostponed = false;
  refusal = { reason: Refusal.Rejected, count: 0 };
  callsUntilActivity = -1;

  // What lasts as long as one run of the policy.
  /** By role: an output's duty, a pixel's colour. */
  readonly driven = new Map<number, number>();
  agenda: Pending[] = [];
  cpu = { maxMhz: 160, lightSleep: false };
  channel = 0;
  /** As the policy was last told. */
  knowsOfUsbHost = false;
  sleep?: { wake: number; afterMs: number };
  isAsleep = false;

  private dueUs = 0;
  private wakeAtUs = Infinity;
  private running?: Running;

  constructor(
    readonly tables: Tables,
    private readonly instantiate: () => Running,
  ) {}

  boot(cause: Cause): void {
    const isReboot = cause !== Cause.Swap && cause !== Cause.Fault;
    if (isReboot || this.boots === 0) {
      this.nowUs = this.bootClockUs;
      this.bootClockUs = 0;
      this.cells.fill(0);
      this.knowsOfUsbHost = false;
      this.cells[Cell.Activity] = this.stamp;
    }
    if (cause !== Cause.Pin && cause !== Cause.Timer) this.kept.fill(0);
    this.halt();
    this.cells[Cell.State] = 0;
    this.cpu = { maxMhz: 160, lightSleep: false };
    this.sleep = undefined;
    this.isAsleep = false;
    this.wakeAtUs = Infinity;
    this.boots++;
    this.dueUs = this.nowUs;
    if (this.hasUsbHost && !this.knowsOfUsbHost)
      this.schedule(eventOf(EventKind.Usb, 0, 1), USB_LOOK_MS);
    this.running = this.instantiate();
    this.running.start(cause);
    this.wait(0);
  }

  wait(ms: number): void {
    let leftUs = ms * 1000;
    for (let atOnce = 0; atOnce < MAX_EVENTS_AT_ONCE; atOnce++) {
      this.trySleep();
      const stepUs = Math.min(this.wakeAtUs, this.agenda[0]?.dueUs ?? Infinity) - this.nowUs;
      this.nowUs += Math.min(stepUs, leftUs);
      if (stepUs > leftUs) return;
      leftUs -= stepUs;
      if (stepUs > 0) atOnce = 0;
      const next = this.agenda.shift();
      if (next) this.deliver(next);
      else this.boot(Cause.Timer);
    }
    throw new Error(`the policy raised ${MAX_EVENTS_AT_ONCE} events with no time passing`);
  }

  /** Puts an event on the agenda, counting from when the present one was due. */
  schedule(event: number, lengthMs: number, dueUs = this.dueUs + lengthMs * 1000): void {
    this.agenda.push({ event, lengthMs, dueUs: Math.max(dueUs, this.nowUs) });
    this.agenda.sort((a, b) => a.dueUs - b.dueUs);
  }

  unschedule(event: number): Pending | undefined {
    const found = this.agenda.find((pending) => pending.event === event);
    this.agenda = this.agenda.filter((pending) => pending !== found);
    return found;
  }

  post(event: number): void {
    if (this.running) this.schedule(event, 0, this.nowUs);
  }

  count(role: number): void {
    this.counts.set(role, (this.counts.get(role) ?? 0) + 1);
  }

  setting(index: number): number {
    return this.settings.get(index) ?? this.tables.settings[index].initial;
  }

  setInput(role: number, level: number): void {
    if ((this.world.get(role) ?? 0) === level) return;
    this.world.set(role, level);
    if (level && this.wakesOn(role)) this.boot(Cause.Pin);
    else this.post(eventOf(EventKind.Input, role, level));
  }

  recordActivity(): void {
    if (this.wakesOn(WAKE_APPLICATION_BIT)) return this.boot(Cause.Pin);
    this.cells[Cell.Activity] = this.stamp;
    if (this.cells[Cell.Signal] === 0) return;
    this.cells[Cell.Signal] = 0;
    this.post(eventOf(EventKind.Activity));
  }

  private get stamp(): number {
    return Math.floor(this.nowUs / STAMP_US) % 2 ** 32;
  }

  private wakesOn(bit: number): boolean {
    return this.isAsleep && (((this.sleep?.wake ?? 0) >>> bit) & 1) === 1;
  }

  private deliver({ event, dueUs }: Pending): void {
    this.events++;
    this.dueUs = dueUs;
    if ((event & 0xff) === EventKind.Usb) this.knowsOfUsbHost = event >>> 16 === 1;
    this.running?.onEvent(event);
  }

  private halt(): void {
    this.running = undefined;
    this.agenda = [];
    this.driven.clear();
    this.cells[Cell.Signal] = 0;
    this.cells[Cell.Radio] = RadioMode.Off;
  }

  private reasonToRefuse(wake: number, afterMs: number): Refusal | undefined {
    if (wake === 0 && afterMs === 0) return Refusal.NoWakeSource;
    const isWaking = ([role, level]: [number, number]): boolean =>
      level !== 0 && ((wake >>> role) & 1) === 1;
    if ([...this.world].some(isWaking)) return Refusal.PinActive;
    return this.refusal.count-- > 0 ? this.refusal.reason : undefined;
  }

  private trySleep(): void {
    const hasNews = this.agenda[0]?.dueUs <= this.nowUs;
    if (!this.sleep || this.isAsleep || this.isSleepPostponed || hasNews) return;
    const { wake, afterMs } = this.sleep;
    const reason = this.reasonToRefuse(wake, afterMs);
    if (reason) {
      this.sleep = undefined;
      this.tables.roles.forEach(
        ({ kind }, role) => kind === RoleKind.Output && this.driven.delete(role),
      );
      return this.post(eventOf(EventKind.SleepRefused, 0, reason));
    }
    this.halt();
    this.isAsleep = true;
    this.wakeAtUs = afterMs > 0 ? this.nowUs + afterMs * 1000 : Infinity;
  }
}
