/** FreeRTOS's tasks and ESP-IDF's timers, on a virtual clock. Code takes no time. */
import type { Calls, Firmware } from "./firmware.js";

interface Task {
  code: number;
  argument: number;
  priority: number;
  /** The notification bits that it has not taken yet, and those that it is working on. */
  pending: number;
  taken: number;
  isBlocked: boolean;
}

/** Thrown through the C code, to leave a task in the middle of a step. */
const LEAVE_TASK = Symbol("leave task");

export class Kernel {
  /** Microseconds since the boot. */
  nowUs = 0;
  private tasks: Task[] = [];
  private running!: Task;
  private readonly alarms = new Map<string | number, { dueUs: number; run: () => void }>();

  constructor(private readonly firmware: () => Firmware) {}

  /** A task's handle is its place plus one. A timer's is the address where the handle is kept. */
  readonly imports: Calls = {
    xTaskCreatePinnedToCore: (
      code: number,
      _name,
      _stack,
      argument: number,
      priority: number,
      handle: number,
    ) => {
      const task = { code, argument, priority, pending: 0, taken: 0, isBlocked: false };
      this.firmware().answer(handle, this.tasks.push(task));
      return true;
    },
    xTaskNotify: (handle: number, bits: number) => (this.tasks[handle - 1].pending |= bits) !== 0,
    /** Where a task would wait, its function returns. It is called again when it is notified. */
    xTaskNotifyWait: (_entry, _exit, bits: number) => {
      const task = this.running;
      [task.taken, task.pending] = [task.pending, 0];
      this.firmware().answer(bits, task.taken);
      return task.taken !== 0;
    },
    esp_timer_get_time: () => BigInt(this.nowUs),
    esp_timer_create: (config: number, handle: number) => {
      const firmware = this.firmware();
      const [callback, argument] = [firmware.u32(config), firmware.u32(config + 4)];
      this.timers.set(handle, () => firmware.call(callback, argument));
      return firmware.answer(handle, handle);
    },
    esp_timer_start_once: (timer: number, us: bigint) =>
      this.after(timer, Number(us), this.timers.get(timer)!),
    esp_timer_stop: (timer: number) => this.cancel(timer),
    esp_timer_is_active: (timer: number) => this.alarms.has(timer),
  };
  private readonly timers = new Map<number, () => void>();

  /** Sets the alarm of this name, or moves it. */
  after(name: string | number, delayUs: number, run: () => void): void {
    this.alarms.delete(name);
    this.alarms.set(name, { dueUs: this.nowUs + delayUs, run });
  }

  cancel(name: string | number): void {
    this.alarms.delete(name);
  }

  /** Forgets every task and alarm. */
  halt(): void {
    this.tasks = [];
    this.alarms.clear();
  }

  leaveTask(): never {
    throw LEAVE_TASK;
  }

  /** Stands for a call that blocks: the task stops here, and does its step again after the delay. */
  repeatStepAfter(delayUs: number): never {
    const task = this.running;
    task.isBlocked = true;
    task.pending |= task.taken;
    this.after(`task ${task.argument}`, delayUs, () => (task.isBlocked = false));
    this.leaveTask();
  }

  /** Runs the tasks, the highest priority first, until all of them wait. */
  runTasks(): void {
    for (;;) {
      let next: Task | undefined;
      for (const task of this.tasks) {
        if (task.pending && !task.isBlocked && task.priority > (next?.priority ?? -1)) next = task;
      }
      if (!next) return;
      this.running = next;
      try {
        this.firmware().call(next.code, next.argument);
      } catch (thrown) {
        this.firmware().resetStack();
        if (thrown !== LEAVE_TASK) throw thrown;
      }
    }
  }

  /** Moves the clock to the next alarm and runs it, if that is within `limitUs`. Returns the delay. */
  runAlarmWithin(limitUs: number): number | undefined {
    let [name, dueUs]: [string | number | undefined, number] = [undefined, Infinity];
    for (const [key, alarm] of this.alarms)
      if (alarm.dueUs < dueUs) [name, dueUs] = [key, alarm.dueUs];
    const delayUs = dueUs - this.nowUs;
    this.nowUs += Math.min(delayUs, limitUs);
    if (name === undefined || delayUs > limitUs) return undefined;
    const { run } = this.alarms.get(name)!;
    this.alarms.delete(name);
    run();
    return delayUs;
  }
}
