/**
 * What is armed to end a sleep (components/esp_hw_support/sleep_modes.c). Light and deep sleep
 * share one set, and it stays armed after a wake from light sleep.
 */
import { copyState } from "../stateful.js";
import type { Core } from "./core.js";
import { pinsOf } from "./pad.js";
import {
  ESP_ERR_INVALID_ARG,
  ESP_ERR_INVALID_STATE,
  ESP_ERR_NOT_ALLOWED,
  ESP_OK,
  type Peripheral,
} from "./peripheral.js";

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
    esp_sleep_enable_ext1_wakeup_io: (mask: bigint, level: number): number =>
      this.addPins(pinsOf(mask), level),
    esp_sleep_disable_ext1_wakeup_io: (mask: bigint): number => this.removePins(pinsOf(mask)),
    esp_sleep_enable_timer_wakeup: (duration: bigint): number => {
      this.state.timerUs = Number(BigInt.asUintN(64, duration));
      return ESP_OK;
    },
    esp_sleep_enable_gpio_wakeup: (): number => {
      this.state.gpio = true;
      return ESP_OK;
    },
    esp_sleep_disable_wakeup_source: (source: Source): number => this.disable(source),
    esp_sleep_pd_config: (domain: number, option: Power): number =>
      domain === RTC_PERIPH ? this.powerRtc(option) : ESP_OK,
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
  private addPins(pins: number[], level: number): number {
    const { core, state } = this;
    const call = "esp_sleep_enable_ext1_wakeup_io";
    if (!this.canWake(call, pins)) return ESP_ERR_INVALID_ARG;
    const others = state.ext1Pins.filter(({ pin }) => !pins.includes(pin));
    if (core.facts.oneWakeLevel && pins.length > 0 && others.some((pin) => pin.level !== level)) {
      return core.reject(ESP_ERR_NOT_ALLOWED, call, "this chip has one level for all pins");
    }
    state.ext1Pins = [...others, ...pins.map((pin) => ({ pin, level }))];
    state.ext1 = true;
    return ESP_OK;
  }

  /** An empty mask stands for every pin. */
  private removePins(pins: number[]): number {
    const { state } = this;
    if (!this.canWake("esp_sleep_disable_ext1_wakeup_io", pins)) return ESP_ERR_INVALID_ARG;
    state.ext1Pins = state.ext1Pins.filter(({ pin }) => pins.length > 0 && !pins.includes(pin));
    state.ext1 &&= state.ext1Pins.length > 0;
    return ESP_OK;
  }

  private canWake(call: string, pins: number[]): boolean {
    const bad = pins.find((pin) => !this.core.facts.wake.includes(pin));
    if (bad !== undefined) this.core.reject(0, call, `GPIO${bad} cannot wake`);
    return bad === undefined;
  }

  private disable(source: Source): number {
    const { state } = this;
    if (source === Source.All) Object.assign(state, { timerUs: null, gpio: false, ext1: false });
    else if (source === Source.Timer && state.timerUs !== null) state.timerUs = null;
    else if (source === Source.Gpio && state.gpio) state.gpio = false;
    else if (source === Source.Ext1 && state.ext1) return this.removePins([]);
    else {
      const call = "esp_sleep_disable_wakeup_source";
      return this.core.reject(ESP_ERR_INVALID_STATE, call, "that source is not armed");
    }
    return ESP_OK;
  }

  /** On and Off are counted, and Auto starts the count again. */
  private powerRtc(option: Power): number {
    const { state } = this;
    if (state.rtcPower === Power.Auto || option === Power.Auto) {
      state.rtcUsers = option === Power.On ? 1 : 0;
      state.rtcPower = option;
    } else if (option === Power.Off && state.rtcUsers === 0) {
      return this.core.reject(ESP_ERR_INVALID_STATE, "esp_sleep_pd_config", "nobody turned it on");
    } else {
      state.rtcUsers += option === Power.On ? 1 : -1;
      state.rtcPower = state.rtcUsers > 0 ? Power.On : Power.Off;
    }
    return ESP_OK;
  }
}
