/** Entering and leaving both kinds of sleep (components/esp_hw_support/sleep_modes.c). */
import type { Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import { FLOAT } from "./pad.js";
import { ESP_ERR_INVALID_STATE, type Halt, type Peripheral } from "./peripheral.js";
import { Power, Source, type WakePin } from "./wake-sources.js";

/** How soon a floating wake pin drifts to its waking level. */
const DRIFT_US = 10_000;
/** DEEP_SLEEP_TIME_OVERHEAD_US at 160 MHz. It is charged for, and the clock does not move. */
const ENTRY_US = 400;

export class Sleep implements Peripheral {
  /** The pins that can end this deep sleep, and what ended the latest sleep of either kind. */
  state = { watched: [] as WakePin[], cause: Source.Undefined, wokenBy: 0 };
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
    esp_sleep_get_wakeup_causes: (): number => 1 << this.state.cause,
    esp_sleep_get_ext1_wakeup_status: (): bigint =>
      BigInt(this.state.cause === Source.Ext1 ? this.state.wokenBy : 0),
    /** A rejection is an answer, and no rollback: the pads stay as the sleep would have had them. */
    esp_deep_sleep_try_to_start: (): number => {
      this.routePins();
      if (this.activePins(this.chip.wakeSources.pins) === 0) this.enterDeep();
      this.chip.pads.isolateUnheld();
      this.chip.adc.rejectDeepSleep();
      return ESP_ERR_INVALID_STATE;
    },
    esp_deep_sleep_start: (): void => {
      this.routePins();
      this.enterDeep();
    },
  };

  /** Automatic light sleep arms the timer source, and leaves it armed (pm_impl.c). */
  enterLight(duration: number): void {
    const { chip } = this;
    chip.wakeSources.state.timerUs = Math.min(duration, 2 ** 32 * 1000);
    this.routePins();
    chip.pads.setLightSleep(true);
    chip.outputs.checkAsleep("light");
    this.checkPsram();
    chip.ledc.enterLightSleep();
    chip.usb.enterLightSleep();
  }

  leaveLight(cause: Source): void {
    this.state.cause = cause;
    this.chip.pads.setLightSleep(false);
    this.chip.interrupts.lookAgain();
    this.chip.adc.powerOn();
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
    const watched = why === "deep-sleep" ? this.state.watched : [];
    this.state = { watched, cause: Source.Undefined, wokenBy: 0 };
    this.timer.clear();
    this.pinAlarm.clear();
  }

  /** ESP-IDF keeps the select up only with CONFIG_SPIRAM, which is off here (sleep_gpio.c). */
  private checkPsram(): void {
    const { chip } = this;
    const pin = chip.facts.psramSelect;
    if (pin === null || chip.currents.psram === 0 || !chip.pads.at(pin).isolates) return;
    chip.violate(
      "psram-select",
      `the PSRAM's select, GPIO${pin}, floats in light sleep, so it leaks`,
    );
  }

  /** ext1_wakeup_prepare(): from here on only the RTC side's pulls count. */
  private routePins(): void {
    const { pads, wakeSources } = this.chip;
    wakeSources.prepare();
    for (const { pin } of wakeSources.pins) {
      pads.at(pin).onRtc = true;
      pads.refresh(pin);
      pads.at(pin).held ||= wakeSources.state.rtcPower !== Power.On;
    }
  }

  /** A mask of the pins that are at their waking level. */
  private activePins(pins: readonly WakePin[]): number {
    const { pads } = this.chip;
    return pins.reduce((mask, { pin, level }) => mask | (+(pads.at(pin).wire === level) << pin), 0);
  }

  private enterDeep(): never {
    const { chip } = this;
    const { timerUs, gpio } = chip.wakeSources.state;
    const { pins } = chip.wakeSources;
    if (pins.length === 0 && timerUs === null) {
      chip.violate("no-wake-source", "deep sleep with no wake source: only a reset can end it");
    }
    // On the S3 it lets every RTC pin that could end light sleep end this one (rtc_io.c).
    if (gpio) chip.violate("stray-wake-source", "light sleep's GPIO source is armed in deep sleep");
    if (chip.state.signals.radio === "on") {
      chip.violate("radio-in-deep-sleep", "Wi-Fi must be stopped before deep sleep");
    }
    chip.pm.transition(ENTRY_US);
    this.state.watched = [...pins];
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
