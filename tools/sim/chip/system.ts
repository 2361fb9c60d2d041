/** Power, resets and boots (components/esp_system). */
import type { Alarm } from "../agenda.js";
import type { Core } from "./core.js";
import { type Context, Priority, type Cpu } from "./cpu.js";
import type { EspTimer } from "./esp-timer.js";
import type { Halt, Listeners, Peripheral } from "./peripheral.js";

/** esp_reset_reason_t. The reset pin powers the chip down, so it looks like power-on. */
const RESET_REASONS = {
  "power-on": 1,
  pin: 1,
  restart: 3,
  panic: 4,
  "interrupt-watchdog": 5,
  "task-watchdog": 6,
  "deep-sleep": 8,
  "brown-out": 9,
} as const;

type Reason = keyof typeof RESET_REASONS;
export type Crash = Exclude<Reason, "power-on" | "deep-sleep">;

/** Estimates, from reset to app_main. A wake from deep sleep skips the check of the image. */
export const COLD_BOOT_US = 250_000;
const WAKE_BOOT_US = 60_000;

export class System implements Peripheral {
  state = {
    phase: "off" as "off" | "booting" | "running" | "deep-sleep",
    reason: "power-on" as Reason,
    boots: 0,
  };
  /** The bootloader has finished, and no firmware code has run yet. */
  readonly onStart: Listeners = [];
  /** Both run in the main task, around app_main. */
  readonly beforeMain: Listeners = [];
  readonly afterMain: Listeners = [];
  /** The firmware has stopped, and its memory is about to be lost. */
  readonly onHalt: Listeners<[why: Halt]> = [];
  /** The chip has begun to boot, gone off, or entered deep sleep. */
  readonly onPowerChange: Listeners = [];
  private readonly booted: Alarm;
  private readonly main: Context;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly timer: EspTimer,
  ) {
    this.main = cpu.context(Priority.main, () => {
      core.firmware.exports.__wasm_call_ctors();
      for (const listener of this.beforeMain) listener();
      core.firmware.exports.app_main();
      for (const listener of this.afterMain) listener();
    });
    cpu.onFailure.push((cause) => this.crash(cause));
    this.booted = core.world.alarm(() => this.start());
    Object.assign(core.state.signals, { chip: "off", wake: "power-on", boots: 0 });
  }

  readonly imports = {
    esp_reset_reason: (): number => RESET_REASONS[this.state.reason],
    esp_restart: (): void => {
      this.crash("restart");
      this.cpu.unwind();
    },
    esp_system_abort: (details: number): void => this.cpu.abort(this.core.firmware.string(details)),
    esp_rom_delay_us: (duration: number): void => this.cpu.spin(duration >>> 0),
    sim_reject: (code: number, call: number, why: number): number =>
      this.core.reportCall(this.core.firmware.string(call), this.core.firmware.string(why), code),
  };

  powerOn(): void {
    if (this.state.phase === "off") this.boot("power-on", "power-on");
  }

  powerOff(): void {
    if (this.state.phase !== "off") this.stop("power-off");
  }

  crash(cause: Crash): void {
    if (this.state.phase === "off") return;
    const why =
      cause === "pin" ? "power-off" : cause === "brown-out" ? "system-reset" : "cpu-reset";
    if (why === "cpu-reset" && this.state.phase === "running") this.runResetPath(cause);
    this.shutDown(why);
    this.boot(cause, "reset");
  }

  stop(why: "power-off" | "deep-sleep"): void {
    this.shutDown(why);
    this.state.phase = why === "power-off" ? "off" : why;
    this.publishPhase();
  }

  boot(reason: Reason, wake: "power-on" | "ext1" | "timer" | "reset"): void {
    const { core, state } = this;
    this.timer.state.zeroAt = core.now - (state.boots === 0 ? (core.options.clockUs ?? 0) : 0);
    state.phase = "booting";
    state.reason = reason;
    this.booted.after(reason === "deep-sleep" ? WAKE_BOOT_US : COLD_BOOT_US);
    core.signal("wake", wake);
    core.signal("boots", ++state.boots);
    this.publishPhase();
  }

  /** The last code that runs before the CPU is reset. No task or interrupt runs beside it. */
  private runResetPath(cause: Crash): void {
    const { cpu } = this;
    const { firmware } = this.core;
    cpu.halt();
    firmware.resetStack();
    try {
      if (cause !== "restart") firmware.exports.sim_panic();
      firmware.exports.sim_restart();
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      this.core.violate("panic", `the firmware crashed on its way to a reset: ${error.message}`);
    }
  }

  private shutDown(why: Halt): void {
    const { core } = this;
    if (this.state.phase === "running") core.firmware.exports.sim_publish();
    this.booted.clear();
    for (const listener of this.onHalt) listener(why);
    core.firmware.wipe(why);
  }

  private start(): void {
    this.state.phase = "running";
    this.cpu.state.running = true;
    for (const listener of this.onStart) listener();
    this.main.raise();
  }

  private publishPhase(): void {
    const { core } = this;
    const { phase } = this.state;
    core.meter.enter(phase === "booting" ? "boot" : phase);
    core.meter.awakeFor(phase === "booting" ? "boot" : null);
    for (const listener of this.onPowerChange) listener();
    core.signal("chip", phase === "booting" ? "on" : phase);
  }
}
