/** One-shot conversions (components/esp_adc/adc_oneshot.c) of the board's analog sources. */
import { RoleKind } from "../../abi/constants.js";
import { type Role, rolesOf } from "../../board/board.js";
import type { Core } from "./core.js";
import type { Pads } from "./pads.js";
import { EspError, type Peripheral, reject } from "./peripheral.js";
import type { Pm } from "./pm.js";

const MAX_RAW = 4095;
/** An estimate. It is charged for, and the clock does not move. */
const CONVERSION_US = 30;

const BATTERY_MV = 3900;
/** Every analog input but the battery starts at half of the supply. */
export const CENTRE_MV = 1650;

export function startMillivolts({ name }: Role): number {
  return name === "battery" ? BATTERY_MV : CENTRE_MV;
}

const rejectUnconfigured = (): never => reject(EspError.InvalidArg, "it has not been set up");

export class Adc implements Peripheral {
  state = {
    /** For each analog role. */
    millivolts: [] as number[],
    poweredSince: [] as number[],
    /** For each unit that exists, the attenuation of each channel that is configured. */
    units: [] as (number[] | undefined)[],
    contended: 0,
    /** A rejected deep sleep has left the converters without power. */
    forcedOff: false,
  };
  private readonly roles: Role[];
  /** For each converter input, its place in `roles`. */
  private readonly places: number[];

  constructor(
    private readonly core: Core,
    private readonly pm: Pm,
    pads: Pads,
  ) {
    const { board } = core;
    this.roles = rolesOf(board, RoleKind.Analog);
    this.places = core.facts.adc.map((pin) => this.roles.findIndex(({ gpio }) => gpio === pin));
    this.state.millivolts = this.roles.map(startMillivolts);
    this.state.poweredSince = board.roles.map(() => Infinity);
    pm.onWake.push(() => this.powerOn());
    for (const place of new Set(this.roles.map(({ supply }) => supply))) {
      if (place === null) continue;
      const { gpio, activeLow } = board.roles[place];
      pads.watch(gpio, () => {
        this.state.poweredSince[place] = pads.activity(gpio, activeLow) === 1 ? core.now : Infinity;
      });
    }
  }

  /** A unit's handle is its number plus one; a calibration's is its range, for idf.c. */
  readonly imports = {
    adc_oneshot_io_to_channel: (pin: number, unit: number, channel: number): void => {
      const { facts, firmware } = this.core;
      const input = facts.adc.indexOf(pin);
      if (input < 0) reject(EspError.NotFound, `GPIO${pin}`);
      firmware.setU32(unit, Math.floor(input / facts.adcChannelsPerUnit));
      firmware.setU32(channel, input % facts.adcChannelsPerUnit);
    },
    adc_oneshot_new_unit: (config: number, out: number): void => {
      const { facts, firmware } = this.core;
      const unit = firmware.u32(config);
      if (this.state.units[unit] || unit * facts.adcChannelsPerUnit >= this.places.length) {
        reject(EspError.NotFound, "taken, or not there");
      }
      if (!this.state.units.some(Boolean)) this.powerOn();
      this.state.units[unit] = [];
      firmware.setU32(out, unit + 1);
    },
    adc_oneshot_del_unit: (handle: number): void => {
      if (!this.state.units[handle - 1]) rejectUnconfigured();
      this.state.units[handle - 1] = undefined;
    },
    adc_oneshot_config_channel: (handle: number, channel: number, config: number): void => {
      const unit = this.state.units[handle - 1] ?? rejectUnconfigured();
      unit[channel] = this.core.firmware.u32(config);
    },
    adc_oneshot_read: (handle: number, channel: number, out: number): number | void => {
      const { facts, firmware } = this.core;
      const attenuation = this.state.units[handle - 1]?.[channel] ?? rejectUnconfigured();
      if (this.state.forcedOff) {
        this.core.violate("adc-off", "the ADC is read while a rejected deep sleep has it off");
      }
      // Wi-Fi shares the second unit and wins (adc_oneshot.rst). Here it wins every other time.
      if (handle === 2 && this.core.state.signals.radio === "on" && (this.state.contended ^= 1)) {
        return EspError.Timeout;
      }
      const mv = this.pinMillivolts(this.places[(handle - 1) * facts.adcChannelsPerUnit + channel]);
      const raw = ((mv * MAX_RAW) / facts.adcRangesMv[attenuation] + 0.5) | 0;
      firmware.setU32(out, raw < MAX_RAW ? raw : MAX_RAW);
      this.pm.busy(CONVERSION_US);
    },
    sar_periph_ctrl_power_enable: (): void => this.powerOn(),
    adc_cali_create_scheme_curve_fitting: (config: number, out: number): void => {
      const { facts, firmware } = this.core;
      firmware.setU32(out, facts.adcRangesMv[firmware.u32(config + 8)]);
    },
  };

  /** Sets the voltage of an analog role, before its divider. */
  set(name: string, millivolts: number): void {
    const place = this.roles.findIndex((role) => role.name === name);
    if (place < 0) throw new Error(`${this.core.board.name} has no analog input ${name}`);
    this.state.millivolts[place] = Math.max(0, millivolts);
  }

  /**
   * On some chips a sleep forces the converters off first. The end of a light sleep undoes that, and so
   * does their first user, but a rejection does not (sleep_modes.c, sar_periph_ctrl.c).
   */
  rejectDeepSleep(): void {
    this.state.forcedOff = this.core.facts.sleepForcesAdcOff;
  }

  private powerOn(): void {
    this.state.forcedOff = false;
  }

  halt(): void {
    this.state.units = [];
    this.powerOn();
  }

  /** A switched source reads 0 while off, and low until it has warmed up. */
  private pinMillivolts(place: number): number {
    if (!(place >= 0)) return 0;
    const { rate, supply, settleUs } = this.roles[place];
    const mv = Math.ceil((this.state.millivolts[place] * rate) / 1e6);
    if (supply === null) return mv;
    const poweredFor = this.core.agenda.now - this.state.poweredSince[supply];
    return poweredFor >= settleUs ? mv : poweredFor <= 0 ? 0 : (mv * poweredFor) / settleUs;
  }
}
