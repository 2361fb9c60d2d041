/** Pin interrupts and the wake from light sleep, which share a trigger (gpio.c). */
import { copyState } from "../stateful.js";
import type { Core } from "./core.js";
import { type Context, Priority, type Cpu } from "./cpu.js";
import type { Pads } from "./pads.js";
import { ESP_OK, EspError, type Halt, type Peripheral, reject } from "./peripheral.js";
import type { Pm } from "./pm.js";
import type { WakeSources } from "./wake-sources.js";

/** gpio_int_type_t. */
enum Trigger {
  None = 0,
  Rising = 1,
  Falling = 2,
  Either = 3,
  Low = 4,
  High = 5,
}

interface Line {
  trigger: Trigger;
  enabled: boolean;
  wakes: boolean;
  handler: number;
  argument: number;
}

/** A level that its handler leaves armed fires without end, until the interrupt watchdog. */
const MAX_REPEATS = 200;

const INITIAL = {
  installed: false,
  /** `lines` is indexed by pin, and `pins` lists those that have a line. */
  lines: [] as (Line | undefined)[],
  pins: [] as number[],
  pending: [] as number[],
};

export class GpioInterrupts implements Peripheral {
  state = copyState(INITIAL);
  private readonly isr: Context;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly pm: Pm,
    private readonly wakeSources: WakeSources,
    private readonly pads: Pads,
  ) {
    this.isr = cpu.context(Priority.interrupt, () => this.serve());
    pads.onReadChange = (pin, before) => this.changed(pin, before);
    pm.onWake.push(() => this.checkLevels());
    pm.isWakePinActive = () => this.isWakePinActive();
  }

  readonly imports = {
    /** A second call is how components find out that the service is there, so it is not a violation. */
    gpio_install_isr_service: (): number | void => {
      if (this.state.installed) return EspError.InvalidState;
      this.state.installed = true;
      this.checkLevels();
      this.cpu.preempt();
    },
    gpio_isr_handler_add: (pin: number, handler: number, argument: number): void =>
      this.setHandler(pin, handler, argument),
    gpio_isr_handler_remove: (pin: number): void => this.setHandler(pin, 0, 0),
    gpio_set_intr_type: (pin: number, trigger: Trigger): void => {
      this.line(pin).trigger = trigger;
      this.checkLevelAndPreempt(pin);
    },
    gpio_intr_enable: (pin: number): number => this.switchLine("gpio_intr_enable", pin, true),
    gpio_intr_disable: (pin: number): number => this.switchLine("gpio_intr_disable", pin, false),
    /** It overwrites the trigger. */
    gpio_wakeup_enable: (pin: number, trigger: Trigger): void => {
      const line = this.line(pin);
      if (trigger !== Trigger.Low && trigger !== Trigger.High) {
        reject(EspError.InvalidArg, "only a level wakes");
      }
      line.trigger = trigger;
      this.setWakes(pin, true);
    },
    /** It does not bring the trigger back. */
    gpio_wakeup_disable: (pin: number): void => this.setWakes(pin, false),
  };

  /** gpio_config() enables the interrupt of any pin that it gives a trigger. */
  configure(pin: number, trigger: Trigger): void {
    this.line(pin).trigger = trigger;
    this.enable(pin, trigger !== Trigger.None);
    this.checkLevel(pin);
  }

  /** What the pad reads has changed. In light sleep no interrupt is raised, and edges are lost. */
  private changed(pin: number, before: number): void {
    const line = this.state.lines[pin];
    if (line === undefined) return;
    const { pads, pm, wakeSources, cpu } = this;
    if (pm.state.asleep) {
      if (line.wakes && wakeSources.state.gpio && this.atLevel(pin, line)) pm.wakeByPin();
      return;
    }
    if (pm.state.keptAwakeByPin) cpu.requestDispatch();
    if (!line.enabled) return;
    const { read } = pads.at(pin);
    const edge = read === 1 ? Trigger.Rising : Trigger.Falling;
    const isEdge =
      read + before === 1 && (line.trigger === edge || line.trigger === Trigger.Either);
    if (isEdge || this.atLevel(pin, line)) this.pend(pin);
  }

  private isWakePinActive(): boolean {
    if (!this.wakeSources.state.gpio) return false;
    const { lines, pins } = this.state;
    for (let i = 0; i < pins.length; i++) {
      const line = lines[pins[i]] as Line;
      if (line.wakes && this.atLevel(pins[i], line)) return true;
    }
    return false;
  }

  /** Raises the interrupts of levels that came while none could be served, and are still there. */
  private checkLevels(): void {
    const { pins } = this.state;
    for (let i = 0; i < pins.length; i++) this.checkLevel(pins[i]);
  }

  /** A reset of the CPU alone loses the handlers, and leaves every pin armed as it was. */
  halt(why: Halt): void {
    const { lines, pins } = this.state;
    this.state = copyState(INITIAL);
    if (why !== "cpu-reset") return;
    for (const pin of pins) Object.assign(this.line(pin), lines[pin], { handler: 0 });
  }

  /** Rejects the call if the chip has no such pin. */
  private line(pin: number): Line {
    return this.state.lines[pin] ?? this.addLine(pin);
  }

  private addLine(pin: number): Line {
    if (!this.core.facts.gpios.includes(pin)) reject(EspError.InvalidArg, `there is no GPIO${pin}`);
    const line = { trigger: Trigger.None, enabled: false, wakes: false, handler: 0, argument: 0 };
    this.state.pins.push(pin);
    return (this.state.lines[pin] = line);
  }

  private setHandler(pin: number, handler: number, argument: number): void {
    if (!this.state.installed) reject(EspError.InvalidState, "no service");
    Object.assign(this.line(pin), { handler, argument });
    this.enable(pin, handler !== 0);
    this.checkLevelAndPreempt(pin);
  }

  /** A pad that wakes the chip is exempt from isolation. */
  private setWakes(pin: number, wakes: boolean): void {
    this.line(pin).wakes = wakes;
    this.pads.at(pin).isolates = !wakes;
    this.pads.countRtcUser(pin, wakes ? 1 : -1);
    this.checkLevelAndPreempt(pin);
  }

  private switchLine(call: string, pin: number, enabled: boolean): number {
    if (!this.state.lines[pin] && !this.core.facts.gpios.includes(pin)) {
      return this.core.reportCall(call, `there is no GPIO${pin}`, EspError.InvalidArg);
    }
    this.enable(pin, enabled);
    if (enabled) this.checkLevelAndPreempt(pin);
    return ESP_OK;
  }

  private enable(pin: number, enabled: boolean): void {
    const { pending } = this.state;
    this.line(pin).enabled = enabled;
    if (!enabled && pending.length > 0 && pending.includes(pin)) {
      pending.splice(pending.indexOf(pin), 1);
    }
  }

  /** A level that is already there interrupts the caller. */
  private checkLevelAndPreempt(pin: number): void {
    this.checkLevel(pin);
    this.cpu.preempt();
  }

  private checkLevel(pin: number): void {
    const line = this.state.lines[pin];
    if (line?.enabled && this.atLevel(pin, line)) this.pend(pin);
  }

  private atLevel(pin: number, { trigger }: Line): boolean {
    return trigger >= Trigger.Low && this.pads.at(pin).read === trigger - Trigger.Low;
  }

  private pend(pin: number): void {
    const { installed, pending } = this.state;
    if (!installed || pending.includes(pin)) return;
    pending.push(pin);
    this.isr.raise();
  }

  private serve(): void {
    const { lines, pending } = this.state;
    for (let served = 0; pending.length > 0; served++) {
      const pin = pending.shift() as number;
      if (served === MAX_REPEATS) {
        const message = `GPIO${pin}'s level interrupt fires without end`;
        return this.cpu.fail("interrupt-watchdog", message);
      }
      const { handler, argument } = lines[pin] as Line;
      if (handler !== 0) this.core.firmware.function(handler)(argument);
      this.checkLevel(pin);
    }
    this.isr.clear();
  }
}
