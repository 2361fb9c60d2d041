/** Power, resets and boots (components/esp_system). */
import type { Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import { type Context, Priority } from "./cpu.js";
import type { Halt, Peripheral } from "./peripheral.js";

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
  private readonly booted: Alarm;
  private readonly main: Context;

  constructor(private readonly chip: Chip) {
    this.main = chip.cpu.context(Priority.main, () => {
      chip.firmware.exports.__wasm_call_ctors();
      chip.log.announceMain();
      chip.firmware.exports.app_main();
      chip.application.started();
    });
    this.booted = chip.world.alarm(() => this.start());
    Object.assign(chip.state.signals, { chip: "off", wake: "power-on", boots: 0 });
  }

  readonly imports = {
    esp_reset_reason: (): number => RESET_REASONS[this.state.reason],
    esp_restart: (): void => {
      this.crash("restart");
      this.chip.cpu.unwind();
    },
    esp_system_abort: (details: number): void => this.abort(this.chip.firmware.string(details)),
    esp_rom_delay_us: (duration: number): void => this.chip.cpu.spin(duration >>> 0),
    sim_reject: (code: number, call: number, why: number): number =>
      this.chip.reject(code, this.chip.firmware.string(call), this.chip.firmware.string(why)),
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

  /** A crash that the firmware brought on itself. */
  fail(cause: Crash, message: string): void {
    this.chip.violate(cause, message);
    this.crash(cause);
  }

  /** From an import: the firmware panics. */
  abort(message: string): never {
    this.fail("panic", message);
    return this.chip.cpu.unwind();
  }

  stop(why: "power-off" | "deep-sleep"): void {
    this.shutDown(why);
    this.state.phase = why === "power-off" ? "off" : why;
    this.show();
  }

  boot(reason: Reason, wake: "power-on" | "ext1" | "timer" | "reset"): void {
    const { chip, state } = this;
    chip.timer.state.zeroAt = chip.now - (state.boots === 0 ? (chip.options.clockUs ?? 0) : 0);
    state.phase = "booting";
    state.reason = reason;
    this.booted.after(reason === "deep-sleep" ? WAKE_BOOT_US : COLD_BOOT_US);
    chip.signal("wake", wake);
    chip.signal("boots", ++state.boots);
    this.show();
  }

  /** The last code that runs before the CPU is reset. No task or interrupt runs beside it. */
  private runResetPath(cause: Crash): void {
    const { cpu, firmware } = this.chip;
    cpu.halt();
    firmware.resetStack();
    try {
      if (cause !== "restart") firmware.exports.sim_panic();
      firmware.exports.sim_restart();
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      this.chip.violate("panic", `the firmware crashed on its way to a reset: ${error.message}`);
    }
  }

  private shutDown(why: Halt): void {
    const { chip } = this;
    if (this.state.phase === "running") chip.firmware.exports.sim_publish();
    this.booted.clear();
    for (const peripheral of chip.peripherals) peripheral.halt?.(why);
    chip.firmware.wipe(why);
  }

  private start(): void {
    const { chip } = this;
    this.state.phase = "running";
    chip.cpu.state.running = true;
    chip.pm.draw();
    chip.sleep.start();
    chip.usb.start();
    chip.watchdog.start();
    this.main.raise();
  }

  private show(): void {
    const { chip } = this;
    const { phase } = this.state;
    chip.meter.enter(phase === "booting" ? "boot" : phase);
    chip.meter.awakeFor(phase === "booting" ? "boot" : null);
    chip.pm.draw();
    chip.pads.refreshAll();
    chip.signal("chip", phase === "booting" ? "on" : phase);
  }
}
