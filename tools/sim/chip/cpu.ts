/**
 * Who runs when. Firmware code takes no virtual time; a blocking call runs the world on from inside
 * itself, so that interrupts and higher tasks run nested within it, on the same stack.
 */
import type { Agenda, Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import type { Peripheral } from "./peripheral.js";
import { CLOCK_READS, CONTEXT, DIRECT, NOW, PRIORITY, READY, type Shared } from "./shared.js";

/** FreeRTOS priorities (esp_task.h), with interrupts above them all. */
export const Priority = { idle: 0, main: 1, timer: 22, wifi: 23, interrupt: 25 } as const;

/** Thrown through the firmware's frames when the chip has stopped under them. */
const UNWIND = new Error("the chip has stopped");

/** No sane firmware runs this often without time passing. */
const LIVELOCK_RUNS = 100_000;
const MAX_CONTEXTS = 30;

/** Something that the CPU runs: an interrupt, a driver's task, or one of the firmware's tasks. */
export class Context {
  constructor(
    private readonly chip: Chip,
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
    const { cpu, firmware } = this.chip;
    if (!cpu.state.running) return;
    firmware.shared.words[READY] |= 1 << this.id;
    cpu.kick();
  }

  clear(): void {
    this.alarm.clear();
    this.chip.firmware.shared.words[READY] &= ~(1 << this.id);
  }
}

export class Cpu implements Peripheral {
  state = { running: false, priorities: [] as number[], wakeups: 0 };
  /** The priority and the context now running. Both are idle between steps. */
  priority: number = Priority.idle;
  current = -1;
  stalled = false;
  private readonly agenda: Agenda;
  private readonly contexts: Context[] = [];
  private readonly handlers: (() => void)[] = [];
  private readonly kicker: Alarm;
  private readonly flashPart: number;
  private readonly isWatched: boolean;
  private times: Shared["times"] = new Float64Array();
  private words: Shared["words"] = new Int32Array();
  /** Counts halts, so that a frame can tell that it has outlived its boot. */
  private epoch = 0;
  private sharedAt = 0;
  private runsAtOnce = 0;

  constructor(private readonly chip: Chip) {
    this.agenda = chip.world.agenda;
    this.kicker = this.agenda.alarm(() => this.dispatch());
    this.flashPart = chip.meter.part("flash");
    this.isWatched = chip.options.beforeCall !== undefined;
  }

  readonly imports = {
    sim_preempt: (): void => this.preempt(),
    /** A call that the module answers itself: it is being watched, or comes from outside a run. */
    sim_called: (name: number): void => {
      if (this.priority === Priority.idle) this.shareTime();
      else this.announce(this.chip.firmware.string(name));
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

  /** The firmware is made after its peripherals. */
  attach({ times, words }: Shared): void {
    this.times = times;
    this.words = words;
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
    this.contexts.push(new Context(this.chip, id, alarm));
    return this.contexts[id];
  }

  /** Has the scheduler look again, at this same instant. */
  kick(): void {
    if (this.kicker.dueAt === Infinity) this.kicker.after(0);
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
    this.chip.options.beforeCall?.(call);
    if (!this.state.running) this.unwind();
    this.preempt();
  }

  /** From an import: the calling task waits. It does not return if the chip stops meanwhile. */
  block(duration: number): void {
    if (this.inInterrupt) this.chip.violate("blocked-in-interrupt", "an interrupt handler waited");
    this.chip.firmware.exports.sim_publish();
    this.pass(duration);
  }

  /** As `block`, with the CPU busy all the while. */
  spin(duration: number): void {
    this.chip.pm.busy(duration);
    this.pass(duration);
  }

  /**
   * From an import: the cache is off, so nothing else runs, interrupts included
   * (spi_flash_concurrency.rst). A write or erase is a breach while a motor is on.
   */
  stall(duration: number, writing = true): void {
    if (writing) {
      this.chip.outputs.checkMotorsOff();
      this.chip.meter.add(this.flashPart, this.chip.currents.flash_write, duration);
    }
    this.stalled = true;
    this.block(duration);
    this.stalled = false;
    this.preempt();
  }

  /** From an import that has stopped the chip, by cutting its power for one: leaves the firmware. */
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
    this.chip.timer.follow();
    agenda.runUntil(agenda.now + duration);
    if (epoch !== this.epoch) throw UNWIND;
    this.shareTime();
  }

  private shareTime(): void {
    const { now } = this.agenda;
    this.times[NOW] = now - this.chip.timer.state.zeroAt;
    this.words[CLOCK_READS] = 0;
    if (now === this.sharedAt) return;
    this.sharedAt = now;
    this.runsAtOnce = 0;
  }

  private switchTo(context: number, priority: number): void {
    const { words } = this;
    words[CONTEXT] = this.current = context;
    words[PRIORITY] = this.priority = priority;
    words[DIRECT] = this.isWatched ? 0 : priority;
  }

  private dispatch(): void {
    const { chip, state, words, priority, current, epoch } = this;
    if (!state.running || this.stalled) return;
    if (priority === Priority.idle && words[READY] !== 0) {
      state.wakeups++;
      if (chip.pm.state.asleep) chip.pm.wake();
    }
    this.shareTime();
    let runs = 0;
    for (let id = this.pick(priority); id >= 0; id = this.pick(priority)) {
      words[READY] &= ~(1 << id);
      this.switchTo(id, state.priorities[id]);
      this.run(id);
      if (epoch !== this.epoch) return;
      runs++;
    }
    this.switchTo(current, priority);
    chip.timer.follow();
    chip.pm.ran(runs);
    if (priority === Priority.idle) chip.pm.idle();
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
    if (++this.runsAtOnce > LIVELOCK_RUNS) {
      return this.chip.system.fail("task-watchdog", "tasks keep waking each other and never idle");
    }
    try {
      this.handlers[id]();
    } catch (error) {
      if (error !== UNWIND) this.crashed(error);
    }
  }

  private crashed(error: unknown): void {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    this.chip.system.fail("panic", `the firmware crashed: ${error.message}`);
  }
}
