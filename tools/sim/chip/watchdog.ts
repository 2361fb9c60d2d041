/**
 * The task watchdog, set to panic (components/esp_system/task_wdt), and idle hooks. The real idle
 * task runs its hooks all the time; here they run once a second, when the CPU is next idle.
 */
import type { Alarm } from "../agenda.js";
import { copyState } from "../stateful.js";
import type { Chip } from "./chip.js";
import { Priority } from "./cpu.js";
import { ESP_ERR_INVALID_STATE, ESP_ERR_NOT_FOUND, ESP_OK, type Peripheral } from "./peripheral.js";

const TIMEOUT_US = 5_000_000;
const LOOK_US = 1_000_000;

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

  constructor(private readonly chip: Chip) {
    this.alarm = chip.world.alarm(() => this.look());
  }

  readonly imports = {
    esp_task_wdt_init: (): number =>
      this.chip.reject(ESP_ERR_INVALID_STATE, "esp_task_wdt_init", "start-up has done that"),
    esp_task_wdt_reconfigure: (config: number): number => {
      this.state.timeoutUs = this.chip.firmware.u32(config) * 1000;
      return ESP_OK;
    },
    esp_task_wdt_add_user: (name: number, out: number): number => {
      const { firmware, now } = this.chip;
      firmware.setU32(out, this.state.users.push({ name: firmware.string(name), fedAt: now }) - 1);
      return ESP_OK;
    },
    esp_task_wdt_reset_user: (handle: number): number => {
      const user = handle > 0 ? this.state.users.at(handle) : undefined;
      if (!user) return this.chip.reject(ESP_ERR_NOT_FOUND, "esp_task_wdt_reset_user", "no user");
      user.fedAt = this.chip.now;
      return ESP_OK;
    },
    esp_register_freertos_idle_hook_for_cpu: (hook: number): number => {
      this.state.hooks.push(hook);
      return ESP_OK;
    },
    sim_policy_stuck: (): void => {
      this.chip.system.fail("task-watchdog", "a call into the policy does not return");
      this.chip.cpu.unwind();
    },
  };

  start(): void {
    this.state.users[0].fedAt = this.chip.now;
    this.alarm.after(LOOK_US);
  }

  idle(): void {
    const { state } = this;
    if (!state.hooksDue) return;
    state.hooksDue = false;
    state.users[0].fedAt = this.chip.now;
    for (const hook of state.hooks) this.chip.firmware.function(hook)();
  }

  halt(): void {
    this.state = copyState(INITIAL);
    this.alarm.clear();
  }

  private look(): void {
    const { chip, state } = this;
    this.alarm.after(LOOK_US);
    state.hooksDue = true;
    if (chip.cpu.priority === Priority.idle) this.idle();
    const starved = state.users.find((user) => chip.now - user.fedAt >= state.timeoutUs);
    if (starved) chip.system.fail("task-watchdog", `"${starved.name}" did not feed the watchdog`);
  }
}
