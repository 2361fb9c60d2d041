/** Configuring, writing and holding pads (components/esp_driver_gpio/src/gpio.c and rtc_io.c). */
import type { Chip } from "./chip.js";
import { FROM_GPIO, type Pad, READ_FLOATING } from "./pad.js";
import { ESP_ERR_INVALID_ARG, ESP_OK, type Imports, type Peripheral } from "./peripheral.js";

const MODE_INPUT = 1;
const MODE_OUTPUT = 2;
const MODE_OPEN_DRAIN = 4;

export function pinsOf(mask: bigint): number[] {
  const pins: number[] = [];
  for (let rest = BigInt.asUintN(64, mask), pin = 0; rest !== 0n; rest >>= 1n, pin++) {
    if (rest & 1n) pins.push(pin);
  }
  return pins;
}

export class Gpio implements Peripheral {
  state = { rtcClockStopped: false };
  readonly imports: Imports;
  /** Pins that exist and do not belong to the flash. */
  private readonly valid: boolean[] = [];

  constructor(private readonly chip: Chip) {
    const { gpios, flash, wake, psramSelect } = chip.facts;
    for (let pin = 0; pin < 64; pin++) this.valid.push(gpios.includes(pin) && !flash.includes(pin));
    this.imports = {
      gpio_config: (config: number) => this.configure(config),
      gpio_set_level: (pin: number, level: number) => {
        if (!this.valid[pin]) return this.noSuchPin("gpio_set_level", pin);
        chip.pads.at(pin).level = level === 0 ? 0 : 1;
        chip.pads.refresh(pin);
        chip.cpu.preempt();
        return ESP_OK;
      },
      gpio_get_level: (pin: number) => {
        if (!this.valid[pin]) return this.noSuchPin("gpio_get_level", pin);
        const { read } = chip.pads.at(pin);
        return read <= 1 ? read : this.misread(pin, read);
      },
      gpio_reset_pin: (pin: number) => {
        if (!this.valid[pin]) return this.noSuchPin("gpio_reset_pin", pin);
        chip.interrupts.configure(pin, 0);
        this.leaveRtc(pin);
        this.change(pin, { input: false, output: false, pullUp: true, pullDown: false });
        return ESP_OK;
      },
      rtc_gpio_deinit: (pin: number) => {
        if (!wake.includes(pin)) return this.noSuchPin("rtc_gpio_deinit", pin);
        this.leaveRtc(pin);
        chip.pads.refresh(pin);
        return ESP_OK;
      },
      /** Of the flash's pins, it makes sense for the PSRAM's select alone. */
      gpio_sleep_sel_dis: (pin: number) => {
        if (!this.valid[pin] && pin !== psramSelect)
          return this.noSuchPin("gpio_sleep_sel_dis", pin);
        this.change(pin, { isolates: false });
        chip.cpu.preempt();
        return ESP_OK;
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
      gpio_deep_sleep_hold_en: () => void (chip.pads.state.deepSleepHold = true),
      gpio_deep_sleep_hold_dis: () => void (chip.pads.state.deepSleepHold = false),
      esp_rom_gpio_connect_out_signal: (pin: number, signal: number, invert: number) =>
        this.connect(pin, signal, invert !== 0),
    };
  }

  /** gpio_wakeup_enable() and _disable() count an RTC pad's users, and run the clock for them. */
  countRtcUser(pin: number, step: number): void {
    if (!this.chip.facts.wake.includes(pin)) return;
    const pad = this.chip.pads.at(pin);
    pad.rtcUsers = Math.max(0, pad.rtcUsers + step);
    this.state.rtcClockStopped = step < 0 && !this.hasRtcUsers();
  }

  halt(): void {
    this.state.rtcClockStopped = false;
  }

  private hasRtcUsers(): boolean {
    return this.chip.pads.state.pads.some((pad) => pad !== undefined && pad.rtcUsers > 0);
  }

  /** rtc_gpio_deinit(): a pad that had users loses its RTC pulls, and the last stops the clock. */
  private leaveRtc(pin: number): void {
    const pad = this.chip.pads.at(pin);
    pad.onRtc = false;
    if (pad.rtcUsers === 0) return;
    pad.resetRtc();
    this.countRtcUser(pin, -pad.rtcUsers);
  }

  /** Calls that take a pin and set some of its registers. */
  private setters(pins: readonly number[], changes: Record<string, Partial<Pad>>): Imports {
    const entries = Object.entries(changes).map(([call, change]) => [
      call,
      (pin: number): number => {
        if (!this.valid[pin] || !pins.includes(pin)) return this.noSuchPin(call, pin);
        if (call.startsWith("rtc_gpio_pull") && this.state.rtcClockStopped) {
          this.chip.violate("rtc-clock", `${call} is lost: the RTC pads' clock has been stopped`);
          return ESP_OK;
        }
        const { held, drive } = this.chip.pads.at(pin);
        this.change(pin, change);
        if (held && change.held === false) this.chip.outputs.checkRelease(pin, drive);
        this.chip.cpu.preempt();
        return ESP_OK;
      },
    ]);
    return Object.fromEntries(entries) as Imports;
  }

  private change(pin: number, change: Partial<Pad>): void {
    Object.assign(this.chip.pads.at(pin), change);
    this.chip.pads.refresh(pin);
  }

  /** It takes a pad back from the RTC mux, and leaves its level and its hold alone. */
  private configure(config: number): number {
    const { firmware } = this.chip;
    const pins = pinsOf(firmware.view.getBigUint64(config, true));
    const [mode, up, down, trigger] = [8, 12, 16, 20].map((at) => firmware.u32(config + at));
    if (pins.length === 0) return this.chip.reject(ESP_ERR_INVALID_ARG, "gpio_config", "no pins");
    const bad = pins.find((pin) => !this.valid[pin]);
    if (bad !== undefined) return this.noSuchPin("gpio_config", bad);
    for (const pin of pins) {
      this.chip.interrupts.configure(pin, 0);
      this.leaveRtc(pin);
      this.change(pin, {
        input: (mode & MODE_INPUT) !== 0,
        output: (mode & MODE_OUTPUT) !== 0,
        openDrain: (mode & MODE_OPEN_DRAIN) !== 0,
        pullUp: up !== 0,
        pullDown: down !== 0,
        source: FROM_GPIO,
        invert: false,
      });
      this.chip.interrupts.configure(pin, trigger);
    }
    this.chip.cpu.preempt();
    return ESP_OK;
  }

  private connect(pin: number, signal: number, invert: boolean): void {
    const { gpio, ledc } = this.chip.facts.outputSignals;
    const known =
      signal === gpio || (signal >= ledc && signal < ledc + this.chip.facts.pwmChannels);
    if (!this.valid[pin] || !known) {
      this.chip.reject(0, "esp_rom_gpio_connect_out_signal", `signal ${signal} to GPIO${pin}`);
      return;
    }
    this.change(pin, { output: true, source: signal === gpio ? FROM_GPIO : signal - ledc, invert });
  }

  private misread(pin: number, read: number): number {
    const why = read === READ_FLOATING ? "nothing drives or pulls it" : "its input is not enabled";
    this.chip.violate("bad-read", `GPIO${pin} was read, but ${why}`);
    return 0;
  }

  private noSuchPin(call: string, pin: number): number {
    return this.chip.reject(ESP_ERR_INVALID_ARG, call, `GPIO${pin} cannot be used for that`);
  }
}
