/**
 * A board with the firmware on it, as a person at the bench sees it. No method runs firmware
 * itself: what it causes happens when the world runs on, starting at the same instant.
 */
import { Chip } from "./chip/chip.js";
import type { DeviceOptions } from "./chip/core.js";
import type { Crash } from "./chip/system.js";
import type { Cable } from "./chip/usb.js";
import type { EnergyReport } from "./energy/report.js";
import type { DeviceEvents, SignalValue, Violation } from "./events.js";
import type { World } from "./world.js";

export type { DeviceOptions };

/** Totals since the first power-on. */
export interface Counters {
  boots: number;
  policyCalls: number;
  cpuWakeups: number;
  lightSleepUs: number;
  deepSleepUs: number;
}

export class Device {
  readonly chip: Chip;

  /** The device starts switched off: add listeners, fill its flash, then call `setPower(true)`. */
  constructor(
    readonly world: World,
    options: DeviceOptions,
  ) {
    this.chip = new Chip(world, options);
  }

  on<Name extends keyof DeviceEvents>(
    name: Name,
    listener: (...args: DeviceEvents[Name]) => void,
  ): () => void {
    return this.chip.events.on(name, listener);
  }

  /** The present value of every signal that this board has. */
  get signals(): Readonly<Record<string, SignalValue>> {
    return this.chip.state.signals;
  }

  /** The first hundred. Any one of them fails a run. */
  get violations(): readonly Violation[] {
    return this.chip.state.violations;
  }

  /** Names for `setContact`: the board's inputs, and the contacts that were added. */
  get contacts(): string[] {
    return this.chip.contacts.names;
  }

  /** The first edge comes now, and the last after `bounceUs`. */
  setContact(name: string, closed: boolean, bounceUs = 0): void {
    this.chip.contacts.set(name, closed, bounceUs);
  }

  /** The voltage of an analog role, ahead of its divider. */
  setAnalog(role: string, millivolts: number): void {
    this.chip.adc.set(role, millivolts);
  }

  /** Makes a published value a signal. It is 0 while the running policy has no such value. */
  showValue(name: string): void {
    this.chip.application.showValue(name);
  }

  /** A charger gives 5 V and is no host. */
  setUsb(cable: Cable): void {
    this.chip.usb.plug(cable);
  }

  /** The next time that the firmware asks, the USB port reports no host. */
  flickerUsb(): void {
    this.chip.usb.flicker();
  }

  setPower(on: boolean): void {
    if (on) this.chip.system.powerOn();
    else this.chip.system.powerOff();
  }

  /** Resets the chip as that cause would. */
  reset(cause: Crash): void {
    this.chip.system.crash(cause);
  }

  /** The application calls the emergency stop, from an interrupt. */
  emergency(): void {
    this.chip.application.emergencyStop.raise();
  }

  /** The application records activity, from an interrupt. */
  activity(): void {
    this.chip.application.activityRecord.raise();
  }

  counters(): Counters {
    const { system, application, cpu, pm } = this.chip;
    return {
      boots: system.state.boots,
      policyCalls: application.policyCalls,
      cpuWakeups: cpu.state.wakeups,
      lightSleepUs: pm.lightSleepUs,
      deepSleepUs: this.chip.meter.timeIn("deep-sleep"),
    };
  }

  /** The modelled charge so far. */
  energy(): EnergyReport {
    const { meter, currents, pm } = this.chip;
    const report = meter.report();
    if (pm.transitionUs > 0) {
      report.awake.push({ name: "entering and leaving light sleep", us: pm.transitionUs });
      report.awake.sort((a, b) => b.us - a.us);
    }
    const moreMa =
      currents.board_light_sleep - currents.light_sleep - currents.psram - currents.board;
    if (moreMa > 0 && pm.lightSleepUs > 0 && !report.byState.some((state) => state.measured)) {
      const share = pm.lightSleepUs / report.durationUs;
      report.averageMaByBoardLightSleep = report.averageMa + moreMa * share;
    }
    return report;
  }
}
