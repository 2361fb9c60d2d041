/** FreeRTOS tasks that run to completion. Their notifications are in notify.c. */
import type { Core } from "./core.js";
import { type Context, Priority, type Cpu } from "./cpu.js";
import { type Peripheral, reject } from "./peripheral.js";
import { MAX_TASKS, TASK_PRIORITIES, WAITING } from "./shared.js";

interface Task {
  name: string;
  stackBytes: number;
  code: number;
  argument: number;
}

/** configMAX_PRIORITIES. */
const MAX_PRIORITIES = 25;

export class Tasks implements Peripheral {
  /** A task's place here is the number of its context, and its handle that plus one. */
  state = { tasks: [] as Task[] };
  private readonly contexts: Context[];

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
  ) {
    this.contexts = Array.from({ length: MAX_TASKS }, (_, place) =>
      cpu.context(Priority.idle, () => this.run(place)),
    );
    if (this.contexts[0].id !== 0) throw new Error("the tasks must have the first contexts");
  }

  readonly imports = {
    xTaskCreatePinnedToCore: (
      code: number,
      name: number,
      stackBytes: number,
      argument: number,
      priority: number,
      created: number,
    ): number => {
      const { cpu } = this;
      const { firmware } = this.core;
      const place = this.state.tasks.length;
      if (place === MAX_TASKS || priority < 1 || priority >= MAX_PRIORITIES) {
        reject(0, "too many tasks, or a bad priority");
      }
      this.state.tasks.push({ name: firmware.string(name), stackBytes, code, argument });
      cpu.state.priorities[place] = firmware.shared.words[TASK_PRIORITIES + place] = priority;
      if (created !== 0) firmware.setU32(created, place + 1);
      this.contexts[place].raise();
      cpu.preempt();
      return 1;
    },
    xTaskGetCurrentTaskHandle: (): number => this.running,
    /** WebAssembly makes tail calls and Xtensa does not, so this goes by the image's own bound. */
    sim_stack_needed: (bytes: number): void => {
      const task = this.state.tasks[this.running - 1] as Task | undefined;
      if (task === undefined || bytes <= task.stackBytes) return;
      const room = `"${task.name}" has ${task.stackBytes}`;
      this.core.violate("stack", `the policy may need ${bytes} bytes of stack, and ${room}`);
    },
  };

  /** From an import in which the calling task would wait: returns the handle for `resume`. */
  suspend(): number {
    this.core.firmware.shared.words[WAITING] |= 1 << (this.running - 1);
    return this.running;
  }

  /** Calls the task's function again, if it is waiting. It ends light sleep. */
  resume(handle: number): void {
    if (handle === 0 || !this.isWaiting(handle - 1)) return;
    this.core.firmware.shared.words[WAITING] &= ~(1 << (handle - 1));
    this.contexts[handle - 1].raise();
  }

  halt(): void {
    this.state.tasks = [];
  }

  private get running(): number {
    const { current } = this.cpu;
    return current < MAX_TASKS ? current + 1 : 0;
  }

  private isWaiting(place: number): boolean {
    return (this.core.firmware.shared.words[WAITING] & (1 << place)) !== 0;
  }

  private run(place: number): void {
    const task = this.state.tasks[place];
    this.core.firmware.exports.sim_run_task(task.code, task.argument);
    // FreeRTOS aborts when a task's function returns (vPortTaskWrapper).
    if (!this.isWaiting(place)) this.cpu.fail("panic", `the task "${task.name}" returned`);
  }
}
