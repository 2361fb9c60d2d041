/**
 * FreeRTOS tasks that run to completion. Where a task's wait would block, the wait fails instead
 * and its function returns; the next notification calls the function again from the top.
 */
import type { Chip } from "./chip.js";
import { type Context, Priority } from "./cpu.js";
import type { Peripheral } from "./peripheral.js";

interface Task {
  name: string;
  stackBytes: number;
  code: number;
  argument: number;
  value: number;
  notified: boolean;
  waiting: boolean;
}

const MAX_TASKS = 8;
const MAX_PRIORITIES = 25;
const FOR_EVER = -1;
const SET_BITS = 1;

export class Tasks implements Peripheral {
  state = { tasks: [] as Task[] };
  /** A task's handle is its place here, plus one. */
  private readonly contexts: Context[];
  private readonly firstId: number;

  constructor(private readonly chip: Chip) {
    this.contexts = Array.from({ length: MAX_TASKS }, (_, place) =>
      chip.cpu.context(Priority.idle, () => this.run(place)),
    );
    this.firstId = this.contexts[0].id;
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
      const { chip } = this;
      const { tasks } = this.state;
      if (tasks.length === MAX_TASKS || priority < 1 || priority >= MAX_PRIORITIES) {
        return chip.reject(0, "xTaskCreatePinnedToCore", "too many tasks, or a bad priority");
      }
      chip.cpu.state.priorities[this.firstId + tasks.length] = priority;
      const handle = tasks.push({
        name: chip.firmware.string(name),
        stackBytes,
        code,
        argument,
        value: 0,
        notified: false,
        waiting: true,
      });
      if (created !== 0) chip.firmware.setU32(created, handle);
      this.resume(handle);
      chip.cpu.preempt();
      return 1;
    },
    /** WebAssembly makes tail calls and the S3 does not, so this goes by the image's own bound. */
    sim_stack_needed: (bytes: number): void => {
      const task = this.state.tasks[this.running - 1] as Task | undefined;
      if (task === undefined || bytes <= task.stackBytes) return;
      const room = `"${task.name}" has ${task.stackBytes}`;
      this.chip.violate(
        "stack",
        `a policy that may need ${bytes} bytes of stack is loaded: ${room}`,
      );
    },
    xTaskGetCurrentTaskHandle: (): number => this.running,
    xPortInIsrContext: (): number => (this.chip.cpu.inInterrupt ? 1 : 0),
    xTaskNotify: (handle: number, value: number, action: number): number => {
      const { cpu } = this.chip;
      if (cpu.inInterrupt) this.chip.reject(0, "xTaskNotify", "called from an interrupt");
      if (this.notify(handle, value, action) > cpu.priority) cpu.preempt();
      return 1;
    },
    xTaskNotifyFromISR: (handle: number, value: number, action: number): number => {
      this.notify(handle, value, action);
      return 1;
    },
    xTaskNotifyWait: (onEntry: number, onExit: number, out: number, ticks: number): number => {
      const task = this.state.tasks[this.running - 1] as Task | undefined;
      if (task === undefined || (ticks !== FOR_EVER && ticks !== 0)) {
        return this.chip.reject(0, "xTaskNotifyWait", "only a task's endless wait is modelled");
      }
      if (!task.notified) {
        task.value &= ~onEntry;
        task.waiting = ticks === FOR_EVER;
        return 0;
      }
      if (out !== 0) this.chip.firmware.setU32(out, task.value);
      task.value &= ~onExit;
      task.notified = false;
      return 1;
    },
  };

  /** From an import in which the calling task would wait: returns the handle for `resume`. */
  suspend(): number {
    this.state.tasks[this.running - 1].waiting = true;
    return this.running;
  }

  /** Calls the task's function again, if it is waiting. It ends light sleep. */
  resume(handle: number): void {
    const task = this.state.tasks[handle - 1] as Task | undefined;
    if (!task?.waiting) return;
    task.waiting = false;
    this.contexts[handle - 1].raise();
  }

  halt(): void {
    this.state.tasks = [];
  }

  private get running(): number {
    const place = this.chip.cpu.current - this.firstId;
    return place >= 0 && place < MAX_TASKS ? place + 1 : 0;
  }

  /** Returns the priority of the task, if this made it ready. */
  private notify(handle: number, value: number, action: number): number {
    const task = this.state.tasks[handle - 1] as Task | undefined;
    if (task === undefined) return this.chip.reject(0, "xTaskNotify", "there is no such task");
    if (action === SET_BITS) task.value |= value;
    task.notified = true;
    if (!task.waiting) return Priority.idle;
    task.waiting = false;
    const { state } = this.chip.cpu;
    const id = this.firstId + handle - 1;
    state.ready |= 1 << id;
    return state.priorities[id];
  }

  private run(place: number): void {
    const task = this.state.tasks[place];
    this.chip.firmware.exports.sim_run_task(task.code, task.argument);
    // FreeRTOS aborts when a task's function returns (vPortTaskWrapper).
    if (!task.waiting) this.chip.system.fail("panic", `the task "${task.name}" returned`);
  }
}
