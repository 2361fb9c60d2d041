/**
 * The pads and the wires on them. A pad's registers decide its drive; the drive, the board's
 * contacts and its resistors decide the wire; the wire is what signals and inputs see.
 */
import type { Core } from "./core.js";
import {
  FLOAT,
  FROM_GPIO,
  FROM_RMT,
  Pad,
  PULL_DOWN,
  PULL_UP,
  READ_DISABLED,
  READ_FLOATING,
} from "./pad.js";
import type { Halt, Peripheral } from "./peripheral.js";
import type { Pm } from "./pm.js";
import type { System } from "./system.js";

export class Pads implements Peripheral {
  /** A pad is made when it is first touched, which keeps snapshots small. */
  state = {
    pads: [] as (Pad | undefined)[],
    deepSleepHold: false,
    lightSleep: false,
    leaks: 0,
    /** The RTC pads' clock has lost its last user. */
    rtcClockStopped: false,
  };
  /** For the pin interrupts: `Pad.read` has changed. */
  onReadChange: (pin: number, before: number) => void = () => undefined;
  /** The share of time that a PWM channel is high. LEDC supplies this. */
  pwmOutput: (channel: number) => number = () => 0;
  /** The board's pins, which are the only ones that a sleep has to update. */
  readonly used: number[];
  private readonly resistors: number[] = [];
  private readonly watchers: (() => void)[][] = [];
  private readonly part: number;

  constructor(
    private readonly core: Core,
    private readonly system: System,
    pm: Pm,
  ) {
    for (let pin = 0; pin <= Math.max(...core.facts.gpios); pin++) {
      this.state.pads.push(undefined);
      this.resistors.push(FLOAT);
      this.watchers.push([]);
    }
    this.used = [...new Set(core.board.roles.map((role) => role.gpio))];
    for (const { gpio, pull } of core.board.roles) {
      if (pull !== null) this.resistors[gpio] = pull === "up" ? 1 : 0;
    }
    this.part = core.meter.part("pull resistors");
    system.onPowerChange.push(() => this.refreshAll());
    pm.onLightSleep.push(() => this.setLightSleep(true));
    pm.onWake.push(() => this.setLightSleep(false));
  }

  at(pin: number): Pad {
    return this.state.pads[pin] ?? this.make(pin);
  }

  /** `watcher` is called when the wire changes, and when power comes or goes. */
  watch(pin: number, watcher: () => void): void {
    this.watchers[pin].push(watcher);
  }

  /** The share of time that a load is on, or FLOAT. Without power, none is. */
  activity(pin: number, activeLow: boolean): number {
    const { wire } = this.at(pin);
    if (wire === FLOAT) return FLOAT;
    if (this.system.state.phase === "off") return 0;
    return activeLow ? 1 - wire : wire;
  }

  /** The board ties the wire to a level, or lets go of it with FLOAT. */
  tie(pin: number, level: number): void {
    this.at(pin).tied = level;
    this.resolve(pin);
  }

  /** Closes or opens a switch with a diode, through which a low row pulls its column low. */
  join(row: number, column: number, closed: boolean): void {
    const [from, to] = [this.at(row), this.at(column)];
    from.columns = from.columns.filter((pin) => pin !== column).concat(closed ? column : []);
    to.rows = to.rows.filter((pin) => pin !== row).concat(closed ? row : []);
    this.resolve(column);
  }

  /** Sets some of a pad's registers. */
  change(pin: number, registers: Partial<Pad>): void {
    Object.assign(this.at(pin), registers);
    this.refresh(pin);
  }

  /** Call it after any other change to a pad's registers. */
  refresh(pin: number): void {
    const pad = this.at(pin);
    if (!pad.held) {
      const isolated = pad.isolates && this.state.lightSleep;
      pad.drive = this.driveOf(pad, isolated);
      pad.readable = pad.input && !pad.onRtc && !isolated;
    }
    this.resolve(pin);
    for (let i = 0; i < pad.columns.length; i++) this.resolve(pad.columns[i]);
  }

  refreshAll(): void {
    for (const pin of this.used) this.refresh(pin);
    for (const pin of this.used) for (const watcher of this.watchers[pin]) watcher();
  }

  /** gpio_wakeup_enable() and _disable() count an RTC pad's users, and run the clock for them. */
  countRtcUser(pin: number, step: number): void {
    if (!this.core.facts.wake.includes(pin)) return;
    const pad = this.at(pin);
    pad.rtcUsers = Math.max(0, pad.rtcUsers + step);
    this.state.rtcClockStopped = step < 0 && !this.state.pads.some((other) => other?.rtcUsers);
  }

  private setLightSleep(asleep: boolean): void {
    this.state.lightSleep = asleep;
    for (const pin of this.used) {
      const pad = this.at(pin);
      if (pad.isolates && (pad.input || pad.output || pad.pullUp)) this.refresh(pin);
    }
  }

  /** After gpio_deep_sleep_hold_en(), entering deep sleep does this (esp_sleep_isolate_digital_gpio). */
  isolateUnheld(): void {
    if (!this.state.deepSleepHold) return;
    this.state.pads.forEach((pad, pin) => {
      if (!pad || pad.held || this.core.facts.wake.includes(pin)) return;
      this.change(pin, { input: false, output: false, pullUp: false, pullDown: false });
    });
  }

  /**
   * A hold lasts until power is lost. On some chips, that of a pad with no RTC side lasts through deep
   * sleep only with gpio_deep_sleep_hold_en() (gpio.h). A pad whose supply is off holds nothing.
   */
  halt(why: Halt): void {
    const { state, core } = this;
    const keepsDigital =
      why !== "deep-sleep" || !core.facts.needsDeepSleepHold || state.deepSleepHold;
    state.lightSleep = state.rtcClockStopped = false;
    state.deepSleepHold &&= why !== "power-off";
    state.pads.forEach((pad, pin) => {
      if (pad === undefined) return;
      if (why === "cpu-reset") return pad.resetDriver();
      pad.resetDigital(core.facts.resetPullUps.includes(pin));
      if (why === "power-off") pad.resetRtc();
      pad.held &&= why !== "deep-sleep" || !core.board.offInDeepSleep?.includes(pin);
      pad.held &&= why !== "power-off" && (keepsDigital || core.facts.wake.includes(pin));
    });
  }

  private make(pin: number): Pad {
    const pad = new Pad();
    pad.resetDigital(this.core.facts.resetPullUps.includes(pin));
    return (this.state.pads[pin] = pad);
  }

  private driveOf(pad: Pad, isolated: boolean): number {
    if (pad.onRtc) return pad.rtcPullUp ? PULL_UP : pad.rtcPullDown ? PULL_DOWN : FLOAT;
    if (isolated) return FLOAT;
    if (pad.output) {
      let level = pad.level;
      if (pad.source !== FROM_GPIO) {
        level = pad.source === FROM_RMT ? 0 : this.pwmOutput(pad.source);
      }
      if (pad.invert) level = 1 - level;
      if (!pad.openDrain || level < 1) return level;
    }
    if (!pad.pullUp && !pad.pullDown) return FLOAT;
    const { phase } = this.system.state;
    return phase === "off" || phase === "deep-sleep" ? FLOAT : pad.pullUp ? PULL_UP : PULL_DOWN;
  }

  /** A driver beats a contact, a contact the board's resistor, and that the chip's weak pull. */
  private resolve(pin: number): void {
    const pad = this.at(pin);
    let wire = pad.drive;
    let leaks = false;
    if (wire < 0) {
      wire = pad.tied;
      for (let i = 0; i < pad.rows.length; i++) if (this.at(pad.rows[i]).drive === 0) wire = 0;
      if (wire === FLOAT) wire = this.resistors[pin];
      const pulled = pad.drive === PULL_UP ? 1 : pad.drive === PULL_DOWN ? 0 : FLOAT;
      if (wire === FLOAT) wire = pulled;
      leaks = pulled !== FLOAT && wire !== pulled;
    }
    if (leaks !== pad.leaks) {
      pad.leaks = leaks;
      this.state.leaks += leaks ? 1 : -1;
      this.core.meter.set(this.part, this.state.leaks * this.core.currents.pull);
    }
    const before = pad.read;
    pad.read = !pad.readable ? READ_DISABLED : wire === FLOAT ? READ_FLOATING : wire > 0 ? 1 : 0;
    this.core.firmware.shared.levels[pin] = pad.read <= 1 ? pad.read + 1 : 0;
    if (wire !== pad.wire) {
      pad.wire = wire;
      const watchers = this.watchers[pin];
      for (let i = 0; i < watchers.length; i++) watchers[i]();
    }
    if (pad.read !== before) this.onReadChange(pin, before);
  }
}
