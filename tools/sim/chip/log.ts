/** The log (components/log), at ESP-IDF's default level, on the USB console. */
import { Trace } from "../../abi/trace.js";
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import type { Peripheral } from "./peripheral.js";
import type { System } from "./system.js";
import type { Usb } from "./usb.js";

/** esp_log_level_t. */
const LEVELS = "NEWIDV";
const INFO = LEVELS.indexOf("I");
const EVERY_TAG = "*";

export class Log implements Peripheral {
  /** The most verbose level that is printed, by tag. */
  state = { levels: new Map<string, number>() };
  private lastLine = "";

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    system: System,
    private readonly usb: Usb,
  ) {
    // ESP-IDF logs that it calls app_main (app_startup.c). Only the line's cost is modelled.
    system.beforeMain.push(() => {
      if (this.prints("main_task", INFO)) usb.writeLine();
    });
  }

  readonly imports = {
    esp_log_level_set: (tag: number, level: number): void => {
      const name = this.core.firmware.string(tag);
      if (name === EVERY_TAG) this.state.levels.clear();
      this.state.levels.set(name, level);
    },
    /** The ROM's lines are not modelled: the time of a boot is one estimate. */
    esp_deep_sleep_disable_rom_logging: (): void => undefined,
    sim_log: (level: number, tag: number, message: number): void => {
      const { cpu, usb } = this;
      const { firmware, events } = this.core;
      // The log takes a mutex (components/log/src/os/log_lock.c).
      if (cpu.inInterrupt) this.core.reportCall("ESP_LOG", "called from an interrupt");
      const text = firmware.string(message);
      const line = { level: LEVELS[level], tag: firmware.string(tag), text };
      const prints = this.prints(line.tag, level);
      if (prints) events.emit("log", line);
      // Writing takes time, in which another task may log.
      if (prints) usb.writeLine();
      this.lastLine = text;
    },
    sim_trace: (kind: Trace, value: number, detailAt: number): void => {
      const { firmware, events } = this.core;
      const detail = detailAt === 0 ? undefined : firmware.string(detailAt);
      events.emit("trace", { kind, value, detail, line: this.lastLine });
      if (kind === Trace.Fault) events.emit("fault", detail ?? "");
    },
  };

  halt(): void {
    this.state.levels.clear();
  }

  private prints(tag: string, level: number): boolean {
    const { levels } = this.state;
    return level <= (levels.get(tag) ?? levels.get(EVERY_TAG) ?? INFO);
  }
}
