/**
 * The pads and the wires on them. A pad's registers decide its drive; the drive, the board's
 * contacts and its resistors decide the wire; the wire is what signals and inputs see.
 */
import type { Chip } from "./chip.js";
import type { Halt, Peripheral } from "./peripheral.js";

/** A drive or a wire is the share of time that it is high, from 0 to 1, or one of these. */
export const FLOAT = -1;
const PULL_UP = -2;
const PULL_DOWN = -3;

/** What `Pad.read` is when it is no level. */
export const READ_FLOATING = 2;
export const READ_DISABLED = 3;

/** A source other than these two is an LEDC channel. */
export const FROM_GPIO = -1;
export const FROM_RMT = -2;

function registers(pullUp: boolean) {
  return {
    input: false,
    output: false,
    openDrain: false,
    level: 0,
    source: FROM_GPIO,
    invert: false,
    pullUp,
    pullDown: false,
    /** CONFIG_ESP_SLEEP_GPIO_RESET_WORKAROUND floats every pad in light sleep (sleep_gpio.c). */
    isolates: true,
  };
}

function rtcRegisters() {
  return { onRtc: false, rtcPullUp: false, rtcPullDown: false };
}

function newPad() {
  return {
    ...registers(false),
    ...rtcRegisters(),
    /** A hold latches the drive, and whether the digital side can read the pad. */
    held: false,
    readable: false,
    drive: FLOAT,
    /** What the board ties the wire to: a closed contact, or USB power. */
    tied: FLOAT,
    /** The rows that closed keys join to this column, each through its diode. */
    rows: [] as number[],
    /** The reverse. */
    columns: [] as number[],
    wire: FLOAT,
    read: READ_DISABLED,
    leaks: false,
  };
}

export type Pad = ReturnType<typeof newPad>;

/** Pads with a weak pull-up during reset (the datasheets' pin overviews). */
const RESET_PULL_UPS = { esp32s3: [0, 43, 44], esp32c6: [9, 16, 17, 18, 19, 20, 21, 22, 23] };

export class Pads implements Peripheral {
  state: { pads: Pad[]; deepSleepHold: boolean; lightSleep: boolean; leaks: number };
  /** The board's pins, which are all that a snapshot or a sleep need look at. */
  readonly used: number[];
  private readonly resistors: number[] = [];
  private readonly watchers: (() => void)[][] = [];
  private readonly part: number;

  constructor(private readonly chip: Chip) {
    const pads = Array.from({ length: Math.max(...chip.facts.gpios) + 1 }, newPad);
    this.state = { pads, deepSleepHold: false, lightSleep: false, leaks: 0 };
    this.used = [...new Set(chip.board.roles.map((role) => role.gpio))];
    this.resistors = pads.map(() => FLOAT);
    this.watchers = pads.map(() => []);
    for (const { gpio, pull } of chip.board.roles) {
      if (pull !== null) this.resistors[gpio] = pull === "up" ? 1 : 0;
    }
    this.part = chip.meter.part("pull resistors");
    this.halt("power-off");
  }

  at(pin: number): Pad {
    return this.state.pads[pin];
  }

  /** `watcher` hears of every change of the wire, and of power coming and going. */
  watch(pin: number, watcher: () => void): void {
    this.watchers[pin].push(watcher);
  }

  /** The share of time that a load is on, or FLOAT. Without power, none is. */
  activity(pin: number, activeLow: boolean): number {
    const { wire } = this.state.pads[pin];
    if (wire === FLOAT) return FLOAT;
    if (this.chip.system.state.phase === "off") return 0;
    return activeLow ? 1 - wire : wire;
  }

  tie(pin: number, level: number): void {
    this.at(pin).tied = level;
    this.resolve(pin);
  }

  join(row: number, column: number, closed: boolean): void {
    const [from, to] = [this.at(row), this.at(column)];
    from.columns = from.columns.filter((pin) => pin !== column).concat(closed ? column : []);
    to.rows = to.rows.filter((pin) => pin !== row).concat(closed ? row : []);
    this.resolve(column);
  }

  /** Call it after any change to a pad's registers. */
  refresh(pin: number): void {
    const pad = this.state.pads[pin];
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

  setLightSleep(asleep: boolean): void {
    this.state.lightSleep = asleep;
    for (const pin of this.used) {
      const pad = this.state.pads[pin];
      if (pad.isolates && (pad.input || pad.output || pad.pullUp)) this.refresh(pin);
    }
  }

  /**
   * A hold lasts until power is lost. On the S3, that of a pad with no RTC side lasts through deep
   * sleep only with gpio_deep_sleep_hold_en() (gpio.h).
   */
  halt(why: Halt): void {
    const { state, chip } = this;
    const keepsDigital = why === "reset" || chip.board.chip !== "esp32s3" || state.deepSleepHold;
    state.lightSleep = false;
    state.deepSleepHold &&= why !== "power-off";
    state.pads.forEach((pad, pin) => {
      Object.assign(pad, registers(RESET_PULL_UPS[chip.board.chip].includes(pin)));
      if (why === "power-off") Object.assign(pad, rtcRegisters());
      pad.held &&= why !== "power-off" && (keepsDigital || chip.facts.wake.includes(pin));
    });
  }

  private driveOf(pad: Pad, isolated: boolean): number {
    if (pad.onRtc) return pad.rtcPullUp ? PULL_UP : pad.rtcPullDown ? PULL_DOWN : FLOAT;
    if (isolated) return FLOAT;
    if (pad.output) {
      let level = pad.level;
      if (pad.source !== FROM_GPIO) {
        level = pad.source === FROM_RMT ? 0 : this.chip.ledc.output(pad.source);
      }
      if (pad.invert) level = 1 - level;
      if (!pad.openDrain || level < 1) return level;
    }
    if (!pad.pullUp && !pad.pullDown) return FLOAT;
    const { phase } = this.chip.system.state;
    return phase === "off" || phase === "deep-sleep" ? FLOAT : pad.pullUp ? PULL_UP : PULL_DOWN;
  }

  /** A driver beats a contact, a contact the board's resistor, and that the chip's weak pull. */
  private resolve(pin: number): void {
    const { pads } = this.state;
    const pad = pads[pin];
    let wire = pad.drive;
    let leaks = false;
    if (wire < 0) {
      wire = pad.tied;
      for (let i = 0; i < pad.rows.length; i++) if (pads[pad.rows[i]].drive === 0) wire = 0;
      if (wire === FLOAT) wire = this.resistors[pin];
      const pulled = pad.drive === PULL_UP ? 1 : pad.drive === PULL_DOWN ? 0 : FLOAT;
      if (wire === FLOAT) wire = pulled;
      leaks = pulled !== FLOAT && wire !== pulled;
    }
    if (leaks !== pad.leaks) {
      pad.leaks = leaks;
      this.state.leaks += leaks ? 1 : -1;
      this.chip.meter.set(this.part, this.state.leaks * this.chip.currents.pull);
    }
    const before = pad.read;
    pad.read = !pad.readable ? READ_DISABLED : wire === FLOAT ? READ_FLOATING : wire > 0 ? 1 : 0;
    if (wire !== pad.wire) {
      pad.wire = wire;
      const watchers = this.watchers[pin];
      for (let i = 0; i < watchers.length; i++) watchers[i]();
    }
    if (pad.read !== before) this.chip.interrupts.changed(pin, before);
  }
}
