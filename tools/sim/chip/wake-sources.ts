/**
 * What is armed to end a sleep (components/esp_hw_support/sleep_modes.c). Light and deep sleep
 * share one set, and it stays armed after a wake from light sleep.
 */
import { copyState } from "../stateful.js";
import type { Core } from "./core.js";
import { pinsOf } from "./pad.js";
import { EspError, type Peripheral, reject } from "./peripheral.js";

/** esp_sleep_source_t. */
export enum Source {
  Undefined = 0,
  All = 1,
  Ext1 = 3,
  Timer = 4,
  Gpio = 7,
}

/** esp_sleep_pd_option_t. */
export enum Power {
  Off = 0,
  On = 1,
  Auto = 2,
}

export interface WakePin {
  pin: number;
  level: number;
}

const RTC_PERIPH = 0;
const NO_PINS: readonly WakePin[] = [];

const INITIAL = {
  timerUs: null as number | null,
  gpio: false,
  ext1: false,
  /** Outlives the disabling of every source. */
  ext1Pins: [] as WakePin[],
  /** The RTC peripherals' power domain, and how many have asked for it to be on. */
  rtcPower: Power.Auto,
  rtcUsers: 0,
};

export class WakeSources implements Peripheral {
  state = copyState(INITIAL);

  constructor(private readonly core: Core) {}

  readonly imports = {
    esp_sleep_is_valid_wakeup_gpio: (pin: number): number =>
      Number(this.core.facts.wake.includes(pin)),
    esp_sleep_enable_ext1_wakeup_io: (mask: bigint, level: number): void =>
      this.addPins(this.wakePinsOf(mask), level),
    esp_sleep_disable_ext1_wakeup_io: (mask: bigint): void =>
      this.removePins(this.wakePinsOf(mask)),
    esp_sleep_enable_timer_wakeup: (duration: bigint): void => {
      this.state.timerUs = Number(BigInt.asUintN(64, duration));
    },
    esp_sleep_enable_gpio_wakeup: (): void => void (this.state.gpio = true),
    esp_sleep_disable_wakeup_source: (source: Source): void => this.disable(source),
    esp_sleep_pd_config: (domain: number, option: Power): void => {
      if (domain === RTC_PERIPH) this.powerRtc(option);
    },
  };

  get pins(): readonly WakePin[] {
    return this.state.ext1 ? this.state.ext1Pins : NO_PINS;
  }

  /** A sleep with the GPIO source armed turns the domain on, and it stays so (get_power_down_flags). */
  prepare(): void {
    const { state } = this;
    if (state.gpio && state.rtcPower === Power.Auto) state.rtcPower = Power.On;
  }

  halt(): void {
    this.state = copyState(INITIAL);
  }

  /** An empty mask is accepted, whatever the header says. */
  private addPins(pins: number[], level: number): void {
    const { core, state } = this;
    const others = state.ext1Pins.filter(({ pin }) => !pins.includes(pin));
    if (core.facts.oneWakeLevel && pins.length > 0 && others.some((pin) => pin.level !== level)) {
      reject(EspError.NotAllowed, "this chip has one level for all pins");
    }
    state.ext1Pins = [...others, ...pins.map((pin) => ({ pin, level }))];
    state.ext1 = true;
  }

  /** An empty mask stands for every pin. */
  private removePins(pins: number[]): void {
    const { state } = this;
    state.ext1Pins = state.ext1Pins.filter(({ pin }) => pins.length > 0 && !pins.includes(pin));
    state.ext1 &&= state.ext1Pins.length > 0;
  }

  private wakePinsOf(mask: bigint): number[] {
    const pins = pinsOf(mask);
    const bad = pins.find((pin) => !this.core.facts.wake.includes(pin));
    return bad === undefined ? pins : reject(EspError.InvalidArg, `GPIO${bad} cannot wake`);
  }

  private disable(source: Source): void {
    const { state } = this;
    if (source === Source.All) Object.assign(state, { timerUs: null, gpio: false, ext1: false });
    else if (source === Source.Timer && state.timerUs !== null) state.timerUs = null;
    else if (source === Source.Gpio && state.gpio) state.gpio = false;
    else if (source === Source.Ext1 && state.ext1) this.removePins([]);
    else reject(EspError.InvalidState, "that source is not armed");
  }

  /** On and Off are counted, and Auto starts the count again. */
  private powerRtc(option: Power): void {
    const { state } = this;
    if (state.rtcPower === Power.Auto || option === Power.Auto) {
      state.rtcUsers = option === Power.On ? 1 : 0;
      state.rtcPower = option;
    } else if (option === Power.Off && state.rtcUsers === 0) {
      reject(EspError.InvalidState, "nobody turned it on");
    } else {
      state.rtcUsers += option === Power.On ? 1 : -1;
      state.rtcPower = state.rtcUsers > 0 ? Power.On : Power.Off;
    }
  }
}
