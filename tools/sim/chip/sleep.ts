/** Wake sources and both kinds of sleep (components/esp_hw_support/sleep_modes.c). */
import type { Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import { pinsOf } from "./gpio.js";
import { FLOAT } from "./pad.js";
import {
  ESP_ERR_INVALID_ARG,
  ESP_ERR_INVALID_STATE,
  ESP_ERR_NOT_ALLOWED,
  ESP_OK,
  type Halt,
  type Peripheral,
} from "./peripheral.js";

/** esp_sleep_source_t. */
enum Source {
  Undefined = 0,
  All = 1,
  Ext1 = 3,
  Timer = 4,
  Gpio = 7,
}

interface WakePin {
  pin: number;
  level: number;
}

const RTC_PERIPH = 0;
const POWER_ON = 1;
/** How soon a floating wake pin drifts to its waking level. */
const DRIFT_US = 10_000;

/** Light and deep sleep share one set, and it stays armed after a wake from light sleep. */
function initial(watched: WakePin[]) {
  return {
    timerUs: null as number | null,
    gpio: false,
    ext1: false,
    /** Outlives the disabling of every source. */
    ext1Pins: [] as WakePin[],
    rtcPeriphOn: false,
    /** The pins that can end this deep sleep, and what did. */
    watched,
    cause: Source.Undefined,
    wokenBy: 0,
  };
}

export class Sleep implements Peripheral {
  state = initial([]);
  private readonly timer: Alarm;
  private readonly pinAlarm: Alarm;

  constructor(private readonly chip: Chip) {
    this.timer = chip.world.alarm(() => this.wakeUp(Source.Timer));
    this.pinAlarm = chip.world.alarm(() => this.wakeUp(Source.Ext1));
    for (const pin of chip.facts.wake) {
      chip.pads.watch(pin, () => {
        if (this.state.watched.length > 0) this.lookAtPins();
      });
    }
  }

  readonly imports = {
    esp_sleep_is_valid_wakeup_gpio: (pin: number): number =>
      Number(this.chip.facts.wake.includes(pin)),
    esp_sleep_enable_ext1_wakeup_io: (mask: bigint, level: number): number =>
      this.addPins(pinsOf(mask), level),
    esp_sleep_disable_ext1_wakeup_io: (mask: bigint): number => {
      const { state } = this;
      const gone = pinsOf(mask);
      state.ext1Pins = state.ext1Pins.filter(({ pin }) => mask !== 0n && !gone.includes(pin));
      state.ext1 &&= state.ext1Pins.length > 0;
      return ESP_OK;
    },
    esp_sleep_enable_timer_wakeup: (duration: bigint): number => {
      this.state.timerUs = Number(duration);
      return ESP_OK;
    },
    esp_sleep_enable_gpio_wakeup: (): number => {
      this.state.gpio = true;
      return ESP_OK;
    },
    esp_sleep_disable_wakeup_source: (source: Source): number => this.disable(source),
    esp_sleep_pd_config: (domain: number, option: number): number => {
      if (domain === RTC_PERIPH) this.state.rtcPeriphOn = option === POWER_ON;
      return ESP_OK;
    },
    esp_sleep_get_wakeup_causes: (): number => 1 << this.state.cause,
    esp_sleep_get_ext1_wakeup_status: (): bigint => BigInt(this.state.wokenBy),
    /** A rejection is an answer, and no rollback: the wake pins stay held on the RTC mux. */
    esp_deep_sleep_try_to_start: (): number => {
      this.routePins();
      return this.activePins(this.armedPins()) === 0 ? this.enterDeep() : ESP_ERR_INVALID_STATE;
    },
    esp_deep_sleep_start: (): void => {
      this.routePins();
      this.enterDeep();
    },
  };

  /** Automatic light sleep arms the timer source, and leaves it armed (pm_impl.c). */
  enterLight(duration: number): void {
    const { chip, state } = this;
    state.timerUs = Math.min(duration, 2 ** 32 * 1000);
    state.rtcPeriphOn ||= state.gpio;
    this.routePins();
    chip.pads.setLightSleep(true);
    chip.outputs.checkAsleep("light");
    chip.ledc.enterLightSleep();
    chip.usb.enterLightSleep();
  }

  leaveLight(): void {
    this.chip.pads.setLightSleep(false);
    this.chip.interrupts.lookAgain();
    this.chip.usb.leaveLightSleep();
  }

  /** Start-up releases the hold of the ext1 pins, and leaves them on the RTC mux (sleep_gpio.c). */
  start(): void {
    for (const { pin } of this.state.watched) {
      this.chip.pads.at(pin).held = false;
      this.chip.pads.refresh(pin);
    }
    this.state.watched = [];
  }

  halt(why: Halt): void {
    const watched = why === "deep-sleep" ? this.armedPins() : [];
    this.state = initial(watched);
    this.timer.clear();
    this.pinAlarm.clear();
  }

  private armedPins(): WakePin[] {
    return this.state.ext1 ? this.state.ext1Pins : [];
  }

  /** An empty mask is accepted, whatever the header says. */
  private addPins(pins: number[], level: number): number {
    const { chip, state } = this;
    const call = "esp_sleep_enable_ext1_wakeup_io";
    const bad = pins.find((pin) => !chip.facts.wake.includes(pin));
    if (bad !== undefined) return chip.reject(ESP_ERR_INVALID_ARG, call, `GPIO${bad} cannot wake`);
    const others = state.ext1Pins.filter(({ pin }) => !pins.includes(pin));
    if (chip.facts.oneWakeLevel && others.some((other) => other.level !== level)) {
      return chip.reject(ESP_ERR_NOT_ALLOWED, call, "this chip has one level for all pins");
    }
    state.ext1Pins = [...others, ...pins.map((pin) => ({ pin, level }))];
    state.ext1 = true;
    return ESP_OK;
  }

  private disable(source: Source): number {
    const { state } = this;
    if (source === Source.All) Object.assign(state, { timerUs: null, gpio: false, ext1: false });
    else if (source === Source.Timer && state.timerUs !== null) state.timerUs = null;
    else if (source === Source.Gpio && state.gpio) state.gpio = false;
    else if (source === Source.Ext1 && state.ext1) {
      Object.assign(state, { ext1: false, ext1Pins: [] });
    } else {
      const call = "esp_sleep_disable_wakeup_source";
      return this.chip.reject(ESP_ERR_INVALID_STATE, call, "that source is not armed");
    }
    return ESP_OK;
  }

  /** ext1_wakeup_prepare(): from here on only the RTC side's pulls count. */
  private routePins(): void {
    const { pads } = this.chip;
    for (const { pin } of this.armedPins()) {
      pads.at(pin).onRtc = true;
      pads.refresh(pin);
      pads.at(pin).held ||= !this.state.rtcPeriphOn;
    }
  }

  /** A mask of the pins that are at their waking level. */
  private activePins(pins: WakePin[]): number {
    const { pads } = this.chip;
    return pins.reduce((mask, { pin, level }) => mask | (+(pads.at(pin).wire === level) << pin), 0);
  }

  private enterDeep(): never {
    const { chip } = this;
    const { timerUs } = this.state;
    const pins = this.armedPins();
    if (pins.length === 0 && timerUs === null) {
      chip.violate("no-wake-source", "deep sleep with no wake source: only a reset can end it");
    }
    if (chip.state.signals.radio === "on") {
      chip.violate("radio-in-deep-sleep", "Wi-Fi must be stopped before deep sleep");
    }
    chip.system.stop("deep-sleep");
    chip.outputs.checkAsleep("deep");
    if (timerUs !== null) this.timer.after(timerUs);
    for (const { pin } of pins.filter((armed) => chip.pads.at(armed.pin).wire === FLOAT)) {
      chip.violate("floating-wake-pin", `GPIO${pin} has no pull in deep sleep, and will wake it`);
      this.state.wokenBy = 1 << pin;
      this.pinAlarm.after(DRIFT_US);
    }
    this.lookAtPins();
    return chip.cpu.unwind();
  }

  /** ext1 is level-triggered, and any bounce is long enough. */
  private lookAtPins(): void {
    const active = this.activePins(this.state.watched);
    if (active === 0 || this.chip.system.state.phase !== "deep-sleep") return;
    this.state.wokenBy = active;
    this.pinAlarm.after(0);
  }

  private wakeUp(cause: Source): void {
    this.timer.clear();
    this.pinAlarm.clear();
    this.state.cause = cause;
    this.chip.system.boot("deep-sleep", cause === Source.Ext1 ? "ext1" : "timer");
  }
}
