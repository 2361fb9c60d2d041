/**
 * Who runs when. Firmware code takes no virtual time; a blocking call runs the world on from inside
 * itself, so that interrupts and higher tasks run nested within it, on the same stack.
 */
import type { Agenda, Alarm } from "../agenda.js";
import type { Core } from "./core.js";
import type { Listeners, Peripheral } from "./peripheral.js";
import { CONTEXT, DIRECT, PRIORITY, READY, type Shared } from "./shared.js";

/** FreeRTOS priorities (esp_task.h), with interrupts above them all. */
export const Priority = { idle: 0, main: 1, timer: 22, wifi: 23, interrupt: 25 } as const;

/** The resets that the firmware can bring on itself. */
export type Failure = "panic" | "interrupt-watchdog" | "task-watchdog";

/** Thrown through the firmware's frames when the chip has stopped under them. */
const UNWIND = new Error("the chip has stopped");

/** This many runs without time passing are taken for a livelock. */
const LIVELOCK_RUNS = 100_000;
const MAX_CONTEXTS = 30;

const ignore = (): void => undefined;

/** Something that the CPU runs: an interrupt, a driver's task, or one of the firmware's tasks. */
export class Context {
  constructor(
    private readonly cpu: Cpu,
    readonly id: number,
    private readonly alarm: Alarm,
  ) {}

  get dueAt(): number {
    return this.alarm.dueAt;
  }

  /** Runs it at that time, or as soon after as its priority allows. Light sleep ends in time. */
  at(time: number): void {
    this.alarm.at(time);
  }

  after(delay: number): void {
    this.alarm.after(delay);
  }

  /** Runs it as soon as its priority allows. It ends light sleep, and is lost on a stopped chip. */
  raise(): void {
    if (!this.cpu.state.running) return;
    this.cpu.words[READY] |= 1 << this.id;
    this.cpu.requestDispatch();
  }

  clear(): void {
    this.alarm.clear();
    this.cpu.words[READY] &= ~(1 << this.id);
  }
}

export class Cpu implements Peripheral {
  state = { running: false, priorities: [] as number[], wakeups: 0 };
  /** The priority and the context now running. Both are idle between steps. */
  priority: number = Priority.idle;
  current = -1;
  stalled = false;
  /** The words that the firmware and the model share. The chip sets this once it has the firmware. */
  words: Shared["words"] = new Int32Array();

  // These run at every step, so each is one callback: a list of listeners is slower.
  /** For the timer: firmware code is about to run, or to go on after a wait. */
  onEnterFirmware = ignore;
  /** For the timer: firmware code has returned, or is about to wait. */
  onLeaveFirmware = ignore;
  /** For the watchdog: no context is ready, so the idle task runs. */
  onIdleTask = ignore;
  /** For power management: the idle task has run, and the CPU may sleep. */
  onIdle = ignore;
  /** For power management: the idle CPU has something to run. */
  onWake = ignore;
  /** For power management: the scheduler has run this many contexts. */
  onRan: (runs: number) => void = ignore;
  /** For power management: the CPU starts a busy wait. */
  onSpin: (durationUs: number) => void = ignore;

  readonly onFlashWrite: Listeners = [];
  readonly onFailure: Listeners<[cause: Failure]> = [];

  private readonly agenda: Agenda;
  private readonly contexts: Context[] = [];
  private readonly handlers: (() => void)[] = [];
  private readonly dispatchAlarm: Alarm;
  private readonly flashPart: number;
  private readonly isWatched: boolean;
  /** Counts halts, so that a frame can tell that it has outlived its boot. */
  private epoch = 0;
  private enteredAt = 0;
  private runsAtThisTime = 0;

  constructor(private readonly core: Core) {
    this.agenda = core.world.agenda;
    this.dispatchAlarm = this.agenda.alarm(() => this.dispatch());
    this.flashPart = core.meter.part("flash");
    this.isWatched = core.options.beforeCall !== undefined;
  }

  readonly imports = {
    sim_preempt: (): void => this.preempt(),
    /** A call that the module answers itself: it is being watched, or comes from outside a run. */
    sim_called: (name: number): void => {
      if (this.priority === Priority.idle) this.enterFirmware();
      else this.announce(this.core.firmware.string(name));
    },
  };

  get inInterrupt(): boolean {
    return this.priority === Priority.interrupt;
  }

  /** The soonest time for which a context is set. */
  get nextDueAt(): number {
    let soonest = Infinity;
    for (const context of this.contexts) soonest = Math.min(soonest, context.dueAt);
    return soonest;
  }

  /** `handler` may call into the firmware. Make contexts in a peripheral's constructor. */
  context(priority: number, handler: () => void): Context {
    const id = this.handlers.push(handler) - 1;
    if (id === MAX_CONTEXTS) throw new Error("too many contexts on one chip");
    this.state.priorities.push(priority);
    const alarm = this.agenda.alarm(() => {
      this.words[READY] |= 1 << id;
      this.dispatch();
    });
    this.contexts.push(new Context(this, id, alarm));
    return this.contexts[id];
  }

  /** Runs the scheduler again, at this same instant. */
  requestDispatch(): void {
    if (this.dispatchAlarm.dueAt === Infinity) this.dispatchAlarm.after(0);
  }

  /** From an import: lets whatever has become ready, and outranks the caller, run first. */
  preempt(): void {
    if (this.words[READY] === 0) return;
    const { epoch } = this;
    this.dispatch();
    if (epoch !== this.epoch) throw UNWIND;
  }

  /** Ahead of an ESP-IDF call: tells `beforeCall`, and lets an input that it gives interrupt. */
  announce(call: string): void {
    if (this.priority === Priority.idle) return;
    this.core.options.beforeCall?.(call);
    if (!this.state.running) this.unwind();
    this.preempt();
  }

  /** From an import: the calling task waits. It does not return if the chip stops meanwhile. */
  block(duration: number): void {
    if (this.inInterrupt) this.core.violate("blocked-in-interrupt", "an interrupt handler waited");
    this.core.firmware.exports.sim_publish();
    this.pass(duration);
  }

  /** As `block`, with the CPU busy all the while. */
  spin(duration: number): void {
    this.onSpin(duration);
    this.pass(duration);
  }

  /**
   * From an import that writes or erases flash. The cache is off, so nothing else runs, not even
   * an interrupt (spi_flash_concurrency.rst).
   */
  stall(duration: number): void {
    for (const listener of this.onFlashWrite) listener();
    this.core.meter.add(this.flashPart, this.core.currents.flash_write, duration);
    this.stalled = true;
    this.block(duration);
    this.stalled = false;
    this.preempt();
  }

  /** Fails the run, and resets the chip. */
  fail(cause: Failure, message: string): void {
    this.core.violate(cause, message);
    for (const listener of this.onFailure) listener(cause);
  }

  /** From an import: fails as `fail` does, and leaves the firmware. */
  abort(message: string, cause: Failure = "panic"): never {
    this.fail(cause, message);
    throw UNWIND;
  }

  /** From an import that has stopped the chip, such as by cutting its power: leaves the firmware. */
  unwind(): never {
    throw UNWIND;
  }

  halt(): void {
    this.epoch++;
    this.state.running = false;
    this.priority = Priority.idle;
    this.current = -1;
    this.stalled = false;
    for (const context of this.contexts) context.clear();
  }

  private pass(duration: number): void {
    const { epoch, agenda } = this;
    this.onLeaveFirmware();
    agenda.runUntil(agenda.now + duration);
    if (epoch !== this.epoch) throw UNWIND;
    this.enterFirmware();
  }

  private enterFirmware(): void {
    const { now } = this.agenda;
    this.onEnterFirmware();
    if (now === this.enteredAt) return;
    this.enteredAt = now;
    this.runsAtThisTime = 0;
  }

  private switchTo(context: number, priority: number): void {
    const { words } = this;
    words[CONTEXT] = this.current = context;
    words[PRIORITY] = this.priority = priority;
    words[DIRECT] = this.isWatched ? 0 : priority;
  }

  private dispatch(): void {
    const { state, words, priority, current, epoch } = this;
    if (!state.running || this.stalled) return;
    if (priority === Priority.idle && words[READY] !== 0) {
      state.wakeups++;
      this.onWake();
    }
    this.enterFirmware();
    let runs = 0;
    for (let id = this.pick(priority); id >= 0; id = this.pick(priority)) {
      words[READY] &= ~(1 << id);
      this.switchTo(id, state.priorities[id]);
      this.run(id);
      if (epoch !== this.epoch) return;
      runs++;
    }
    this.switchTo(current, priority);
    this.onLeaveFirmware();
    this.onRan(runs);
    if (priority !== Priority.idle) return;
    this.onIdleTask();
    this.onIdle();
  }

  private pick(above: number): number {
    const { priorities } = this.state;
    let best = -1;
    for (let ready = this.words[READY]; ready !== 0; ready &= ready - 1) {
      const id = 31 - Math.clz32(ready & -ready);
      if (priorities[id] > above) above = priorities[(best = id)];
    }
    return best;
  }

  private run(id: number): void {
    if (++this.runsAtThisTime > LIVELOCK_RUNS) {
      return this.fail("task-watchdog", "tasks keep waking each other and never idle");
    }
    try {
      this.handlers[id]();
    } catch (error) {
      if (error === UNWIND) return;
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      this.fail("panic", `the firmware crashed: ${error.message}`);
    }
  }
}
