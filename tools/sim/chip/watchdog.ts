/**
 * The task watchdog, set to panic (components/esp_system/task_wdt), and idle hooks. The real idle
 * task runs its hooks all the time; here they run once a second, when the CPU is next idle.
 */
import type { Alarm } from "../agenda.js";
import { copyState } from "../stateful.js";
import type { Core } from "./core.js";
import { Priority, type Cpu } from "./cpu.js";
import { EspError, type Peripheral, reject } from "./peripheral.js";
import type { System } from "./system.js";

const TIMEOUT_US = 5_000_000;
const CHECK_PERIOD_US = 1_000_000;

const INITIAL = {
  timeoutUs: TIMEOUT_US,
  /** The idle task is the first. */
  users: [{ name: "IDLE", fedAt: 0 }],
  hooks: [] as number[],
  hooksDue: false,
};

export class Watchdog implements Peripheral {
  state = copyState(INITIAL);
  private readonly alarm: Alarm;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    system: System,
  ) {
    this.alarm = core.world.alarm(() => this.check());
    system.onStart.push(() => this.start());
    cpu.onIdleTask = () => this.runIdleTask();
  }

  readonly imports = {
    esp_task_wdt_init: (): void => reject(EspError.InvalidState, "start-up has done that"),
    esp_task_wdt_reconfigure: (config: number): void => {
      this.state.timeoutUs = this.core.firmware.u32(config) * 1000;
    },
    esp_task_wdt_add_user: (name: number, out: number): void => {
      const { firmware, now } = this.core;
      firmware.setU32(out, this.state.users.push({ name: firmware.string(name), fedAt: now }) - 1);
    },
    esp_task_wdt_reset_user: (handle: number): void => {
      const user = handle > 0 ? this.state.users.at(handle) : undefined;
      if (!user) reject(EspError.NotFound, "no user");
      user.fedAt = this.core.now;
    },
    esp_register_freertos_idle_hook_for_cpu: (hook: number): void => {
      this.state.hooks.push(hook);
    },
    sim_policy_stuck: (): void =>
      this.cpu.abort("a call into the policy does not return", "task-watchdog"),
  };

  halt(): void {
    this.state = copyState(INITIAL);
    this.alarm.clear();
  }

  private start(): void {
    this.state.users[0].fedAt = this.core.now;
    this.alarm.after(CHECK_PERIOD_US);
  }

  private runIdleTask(): void {
    const { state } = this;
    if (!state.hooksDue) return;
    state.hooksDue = false;
    state.users[0].fedAt = this.core.now;
    for (const hook of state.hooks) this.core.firmware.function(hook)();
  }

  private check(): void {
    const { core, state } = this;
    this.alarm.after(CHECK_PERIOD_US);
    state.hooksDue = true;
    if (this.cpu.priority === Priority.idle) this.runIdleTask();
    const starved = state.users.find((user) => core.now - user.fedAt >= state.timeoutUs);
    if (starved) this.cpu.fail("task-watchdog", `"${starved.name}" did not feed the watchdog`);
  }
}
