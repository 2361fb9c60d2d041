/** Configuring, writing and holding pads (components/esp_driver_gpio/src/gpio.c and rtc_io.c). */
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import type { GpioInterrupts } from "./gpio-interrupts.js";
import type { Outputs } from "./outputs.js";
import { FROM_GPIO, type Pad, pinsOf, READ_FLOATING } from "./pad.js";
import type { Pads } from "./pads.js";
import { ESP_OK, EspError, type Imports, type Peripheral, reject } from "./peripheral.js";

const MODE_INPUT = 1;
const MODE_OUTPUT = 2;
const MODE_OPEN_DRAIN = 4;

const unusable = (pin: number): string => `GPIO${pin} cannot be used for that`;
const rejectPin = (pin: number): never => reject(EspError.InvalidArg, unusable(pin));

export class Gpio implements Peripheral {
  readonly imports: Imports;
  /** Pins that exist and do not belong to the flash. */
  private readonly valid: boolean[] = [];

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly pads: Pads,
    private readonly interrupts: GpioInterrupts,
    private readonly outputs: Outputs,
  ) {
    const { gpios, flash, wake, psramSelect } = core.facts;
    for (let pin = 0; pin < 64; pin++) this.valid.push(gpios.includes(pin) && !flash.includes(pin));
    this.imports = {
      gpio_config: (config: number) => this.configure(config),
      gpio_set_level: (pin: number, level: number) => {
        if (!this.valid[pin])
          return core.reportCall("gpio_set_level", unusable(pin), EspError.InvalidArg);
        pads.at(pin).level = level === 0 ? 0 : 1;
        pads.refresh(pin);
        cpu.preempt();
        return ESP_OK;
      },
      gpio_get_level: (pin: number) => {
        if (!this.valid[pin]) rejectPin(pin);
        const { read } = pads.at(pin);
        return read <= 1 ? read : this.reportBadRead(pin, read);
      },
      gpio_reset_pin: (pin: number) => {
        if (!this.valid[pin]) rejectPin(pin);
        interrupts.configure(pin, 0);
        this.leaveRtc(pin);
        this.pads.change(pin, { input: false, output: false, pullUp: true, pullDown: false });
      },
      rtc_gpio_deinit: (pin: number) => {
        if (!wake.includes(pin)) rejectPin(pin);
        this.leaveRtc(pin);
        pads.refresh(pin);
      },
      /** The PSRAM's select is the only pin of the flash that this call may name. */
      gpio_sleep_sel_dis: (pin: number) => {
        if (!this.valid[pin] && pin !== psramSelect) rejectPin(pin);
        this.pads.change(pin, { isolates: false });
        cpu.preempt();
      },
      ...this.setters(gpios, {
        gpio_pullup_en: { pullUp: true },
        gpio_pullup_dis: { pullUp: false },
        gpio_pulldown_en: { pullDown: true },
        gpio_pulldown_dis: { pullDown: false },
        gpio_sleep_sel_en: { isolates: true },
        gpio_hold_en: { held: true },
        gpio_hold_dis: { held: false },
      }),
      ...this.setters(wake, {
        rtc_gpio_pullup_en: { rtcPullUp: true },
        rtc_gpio_pullup_dis: { rtcPullUp: false },
        rtc_gpio_pulldown_en: { rtcPullDown: true },
        rtc_gpio_pulldown_dis: { rtcPullDown: false },
        rtc_gpio_hold_en: { held: true },
        rtc_gpio_hold_dis: { held: false },
      }),
      rtc_gpio_is_valid_gpio: (pin: number) => Number(wake.includes(pin)),
      gpio_deep_sleep_hold_en: () => void (pads.state.deepSleepHold = true),
      gpio_deep_sleep_hold_dis: () => void (pads.state.deepSleepHold = false),
      esp_rom_gpio_connect_out_signal: (pin: number, signal: number, invert: number) =>
        this.connect(pin, signal, invert !== 0),
    };
  }

  /** rtc_gpio_deinit(): a pad that had users loses its RTC pulls, and the last stops the clock. */
  private leaveRtc(pin: number): void {
    const pad = this.pads.at(pin);
    pad.onRtc = false;
    if (pad.rtcUsers === 0) return;
    pad.resetRtc();
    this.pads.countRtcUser(pin, -pad.rtcUsers);
  }

  /** Calls that take a pin and set some of its registers. */
  private setters(pins: readonly number[], changes: Record<string, Partial<Pad>>): Imports {
    const entries = Object.entries(changes).map(([call, change]) => [
      call,
      (pin: number): void => {
        if (!this.valid[pin] || !pins.includes(pin)) rejectPin(pin);
        if (call.startsWith("rtc_gpio_pull") && this.pads.state.rtcClockStopped) {
          this.core.violate("rtc-clock", `${call} is lost: the RTC pads' clock has been stopped`);
          return;
        }
        const { held, drive } = this.pads.at(pin);
        this.pads.change(pin, change);
        if (held && change.held === false) this.outputs.checkRelease(pin, drive);
        this.cpu.preempt();
      },
    ]);
    return Object.fromEntries(entries) as Imports;
  }

  /** It takes a pad back from the RTC mux, and leaves its level and its hold alone. */
  private configure(config: number): void {
    const { firmware } = this.core;
    const pins = pinsOf(firmware.view.getBigUint64(config, true));
    const [mode, up, down, trigger] = firmware.fields(config + 8, 4);
    if (pins.length === 0) reject(EspError.InvalidArg, "no pins");
    const bad = pins.find((pin) => !this.valid[pin]);
    if (bad !== undefined) rejectPin(bad);
    for (const pin of pins) {
      this.interrupts.configure(pin, 0);
      this.leaveRtc(pin);
      this.pads.change(pin, {
        input: (mode & MODE_INPUT) !== 0,
        output: (mode & MODE_OUTPUT) !== 0,
        openDrain: (mode & MODE_OPEN_DRAIN) !== 0,
        pullUp: up !== 0,
        pullDown: down !== 0,
        source: FROM_GPIO,
        invert: false,
      });
      this.interrupts.configure(pin, trigger);
    }
    this.cpu.preempt();
  }

  private connect(pin: number, signal: number, invert: boolean): void {
    const { gpio, ledc } = this.core.facts.outputSignals;
    const known =
      signal === gpio || (signal >= ledc && signal < ledc + this.core.facts.pwmChannels);
    if (!this.valid[pin] || !known) reject(0, `signal ${signal} to GPIO${pin}`);
    this.pads.change(pin, {
      output: true,
      source: signal === gpio ? FROM_GPIO : signal - ledc,
      invert,
    });
  }

  private reportBadRead(pin: number, read: number): number {
    const why = read === READ_FLOATING ? "nothing drives or pulls it" : "its input is not enabled";
    this.core.violate("bad-read", `GPIO${pin} was read, but ${why}`);
    return 0;
  }
}
