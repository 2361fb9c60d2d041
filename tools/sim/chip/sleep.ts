/** Deep sleep, and the wake pins and wake causes of both kinds of sleep (components/esp_hw_support/sleep_modes.c). */
import type { Alarm } from "../agenda.js";
import type { Adc } from "./adc.js";
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import type { Outputs } from "./outputs.js";
import { FLOAT } from "./pad.js";
import type { Pads } from "./pads.js";
import { EspError, type Halt, type Peripheral } from "./peripheral.js";
import type { Pm } from "./pm.js";
import type { System } from "./system.js";
import { Power, Source, type WakePin, type WakeSources } from "./wake-sources.js";

/** How soon a floating wake pin drifts to its waking level. */
const DRIFT_US = 10_000;
/** DEEP_SLEEP_TIME_OVERHEAD_US at 160 MHz. It is charged for, and the clock does not move. */
const ENTRY_US = 400;

export class Sleep implements Peripheral {
  /** The pins that can end this deep sleep, and what ended the latest sleep of either kind. */
  state = { watched: [] as WakePin[], cause: Source.Undefined, wokenBy: 0 };
  private readonly timerAlarm: Alarm;
  private readonly pinAlarm: Alarm;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly system: System,
    private readonly pm: Pm,
    private readonly wakeSources: WakeSources,
    private readonly pads: Pads,
    private readonly outputs: Outputs,
    private readonly adc: Adc,
  ) {
    this.timerAlarm = core.world.alarm(() => this.wakeUp(Source.Timer));
    this.pinAlarm = core.world.alarm(() => this.wakeUp(Source.Ext1));
    system.onStart.push(() => this.releasePins());
    pm.beforeLightSleep.push(() => this.routePins());
    pm.onWake.push((cause) => (this.state.cause = cause));
    for (const pin of core.facts.wake) {
      pads.watch(pin, () => {
        if (this.state.watched.length > 0) this.checkWakePins();
      });
    }
  }

  readonly imports = {
    esp_sleep_get_wakeup_causes: (): number => 1 << this.state.cause,
    esp_sleep_get_ext1_wakeup_status: (): bigint =>
      BigInt(this.state.cause === Source.Ext1 ? this.state.wokenBy : 0),
    /** A rejection is not a violation, and undoes nothing: the pads stay prepared for sleep. */
    esp_deep_sleep_try_to_start: (): number => {
      this.routePins();
      if (this.activePins(this.wakeSources.pins) === 0) this.enterDeep();
      this.pads.isolateUnheld();
      this.adc.rejectDeepSleep();
      return EspError.InvalidState;
    },
    esp_deep_sleep_start: (): void => {
      this.routePins();
      this.enterDeep();
    },
  };

  halt(why: Halt): void {
    const watched = why === "deep-sleep" ? this.state.watched : [];
    this.state = { watched, cause: Source.Undefined, wokenBy: 0 };
    this.timerAlarm.clear();
    this.pinAlarm.clear();
  }

  /** Start-up releases the hold of the ext1 pins, and leaves them on the RTC mux (sleep_gpio.c). */
  private releasePins(): void {
    for (const { pin } of this.state.watched) this.pads.change(pin, { held: false });
    this.state.watched = [];
  }

  /** ext1_wakeup_prepare(): from here on only the RTC side's pulls count. */
  private routePins(): void {
    const { pads, wakeSources } = this;
    wakeSources.prepare();
    for (const { pin } of wakeSources.pins) {
      pads.at(pin).onRtc = true;
      pads.refresh(pin);
      pads.at(pin).held ||= wakeSources.state.rtcPower !== Power.On;
    }
  }

  /** A mask of the pins that are at their waking level. */
  private activePins(pins: readonly WakePin[]): number {
    const { pads } = this;
    return pins.reduce((mask, { pin, level }) => mask | (+(pads.at(pin).wire === level) << pin), 0);
  }

  private enterDeep(): never {
    const { core } = this;
    const { timerUs, gpio } = this.wakeSources.state;
    const { pins } = this.wakeSources;
    if (pins.length === 0 && timerUs === null) {
      core.violate("no-wake-source", "deep sleep with no wake source: only a reset can end it");
    }
    // On some chips it lets every RTC pin that could end light sleep end this one (rtc_io.c).
    if (gpio) core.violate("stray-wake-source", "light sleep's GPIO source is armed in deep sleep");
    if (core.state.signals.radio === "on") {
      core.violate("radio-in-deep-sleep", "Wi-Fi must be stopped before deep sleep");
    }
    this.pm.transition(ENTRY_US);
    this.state.watched = [...pins];
    this.system.stop("deep-sleep");
    this.outputs.checkAsleep("deep");
    if (timerUs !== null) this.timerAlarm.after(timerUs);
    for (const { pin } of pins.filter((armed) => this.pads.at(armed.pin).wire === FLOAT)) {
      core.violate("floating-wake-pin", `GPIO${pin} has no pull in deep sleep, and will wake it`);
      this.state.wokenBy = 1 << pin;
      this.pinAlarm.after(DRIFT_US);
    }
    this.checkWakePins();
    return this.cpu.unwind();
  }

  /** ext1 is level-triggered, and any bounce is long enough. */
  private checkWakePins(): void {
    const active = this.activePins(this.state.watched);
    if (active === 0 || this.system.state.phase !== "deep-sleep") return;
    this.state.wokenBy = active;
    this.pinAlarm.after(0);
  }

  private wakeUp(cause: Source): void {
    this.timerAlarm.clear();
    this.pinAlarm.clear();
    this.state.cause = cause;
    this.system.boot("deep-sleep", cause === Source.Ext1 ? "ext1" : "timer");
  }
}
