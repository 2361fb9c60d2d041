/** Pin interrupts and the wake from light sleep, which share a trigger (gpio.c). */
import type { Chip } from "./chip.js";
import { type Context, Priority } from "./cpu.js";
import {
  ESP_ERR_INVALID_ARG,
  ESP_ERR_INVALID_STATE,
  ESP_OK,
  type Peripheral,
} from "./peripheral.js";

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
const STORM = 200;

export class GpioInterrupts implements Peripheral {
  state = { installed: false, lines: [] as (Line | undefined)[], pending: [] as number[] };
  private readonly isr: Context;

  constructor(private readonly chip: Chip) {
    this.isr = chip.cpu.context(Priority.interrupt, () => this.serve());
  }

  readonly imports = {
    /** A second call is how components find out that the service is there, so it is no breach. */
    gpio_install_isr_service: (): number => {
      if (this.state.installed) return ESP_ERR_INVALID_STATE;
      this.state.installed = true;
      return ESP_OK;
    },
    gpio_isr_handler_add: (pin: number, handler: number, argument: number): number =>
      this.state.installed
        ? this.change(pin, { handler, argument, enabled: true })
        : this.chip.reject(ESP_ERR_INVALID_STATE, "gpio_isr_handler_add", "no ISR service"),
    gpio_isr_handler_remove: (pin: number): number =>
      this.change(pin, { handler: 0, enabled: false }),
    gpio_set_intr_type: (pin: number, trigger: Trigger): number => this.change(pin, { trigger }),
    gpio_intr_enable: (pin: number): number => this.change(pin, { enabled: true }),
    gpio_intr_disable: (pin: number): number => this.change(pin, { enabled: false }),
    /** It overwrites the trigger, and exempts the pad from isolation. */
    gpio_wakeup_enable: (pin: number, trigger: Trigger): number => {
      if (trigger !== Trigger.Low && trigger !== Trigger.High) {
        return this.chip.reject(ESP_ERR_INVALID_ARG, "gpio_wakeup_enable", "only a level wakes");
      }
      return this.change(pin, { trigger, wakes: true });
    },
    gpio_wakeup_disable: (pin: number): number => this.change(pin, { wakes: false }),
  };

  /** gpio_config() enables the interrupt of any pin that it gives a trigger. */
  configure(pin: number, trigger: Trigger): void {
    this.apply(pin, { trigger, enabled: trigger !== Trigger.None });
  }

  /** What the pad reads has changed. In light sleep no interrupt is raised, and edges are lost. */
  changed(pin: number, before: number): void {
    const line = this.state.lines[pin];
    if (line === undefined) return;
    const { pads, pm, sleep } = this.chip;
    if (pm.state.asleep) {
      if (line.wakes && sleep.state.gpio && this.atLevel(pin, line)) pm.wakeByPin();
      return;
    }
    if (!line.enabled) return;
    const { read } = pads.at(pin);
    const edge = read === 1 ? Trigger.Rising : Trigger.Falling;
    const isEdge =
      read + before === 1 && (line.trigger === edge || line.trigger === Trigger.Either);
    if (isEdge || this.atLevel(pin, line)) this.pend(pin);
  }

  wakeLevelPresent(): boolean {
    return (
      this.chip.sleep.state.gpio &&
      this.chip.pads.used.some((pin) => {
        const line = this.state.lines[pin];
        return line?.wakes === true && this.atLevel(pin, line);
      })
    );
  }

  /** Raises the interrupts of levels that came during light sleep and are still there. */
  lookAgain(): void {
    for (const pin of this.chip.pads.used) this.look(pin);
  }

  halt(): void {
    this.state = { installed: false, lines: [], pending: [] };
  }

  private change(pin: number, change: Partial<Line>): number {
    const { pads, facts, cpu } = this.chip;
    if (!facts.gpios.includes(pin)) {
      return this.chip.reject(ESP_ERR_INVALID_ARG, "a pin's interrupt", `there is no GPIO${pin}`);
    }
    if (change.wakes !== undefined) pads.at(pin).isolates = !change.wakes;
    this.apply(pin, change);
    cpu.preempt();
    return ESP_OK;
  }

  private apply(pin: number, change: Partial<Line>): void {
    const { lines, pending } = this.state;
    lines[pin] ??= { trigger: Trigger.None, enabled: false, wakes: false, handler: 0, argument: 0 };
    Object.assign(lines[pin], change);
    if (change.enabled === false && pending.includes(pin)) pending.splice(pending.indexOf(pin), 1);
    this.look(pin);
  }

  private look(pin: number): void {
    const line = this.state.lines[pin];
    if (line?.enabled && this.atLevel(pin, line)) this.pend(pin);
  }

  private atLevel(pin: number, { trigger }: Line): boolean {
    return trigger >= Trigger.Low && this.chip.pads.at(pin).read === trigger - Trigger.Low;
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
      if (served === STORM) {
        const message = `GPIO${pin}'s level interrupt fires without end`;
        return this.chip.system.fail("interrupt-watchdog", message);
      }
      const { handler, argument } = lines[pin] as Line;
      if (handler !== 0) this.chip.firmware.function(handler)(argument);
      this.look(pin);
    }
    this.isr.clear();
  }
}
