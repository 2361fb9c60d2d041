/**
 * When the radio's RF part is powered, and what that costs
 * (docs/en/api-guides/wifi-driver/wifi-performance-and-power-save.rst, "Connectionless Modules").
 * It is taken to go off as soon as nothing asks for it ("Disconnected State Sleep").
 */
import { RoleKind } from "../../abi/constants.js";
import { type Role, rolesOf } from "../../board/board.js";
import type { Alarm } from "../agenda.js";
import { copyState } from "../stateful.js";
import type { Core } from "./core.js";
import type { EspTimer } from "./esp-timer.js";
import { LockType } from "./locks.js";
import type { Pads } from "./pads.js";
import type { Peripheral } from "./peripheral.js";
import type { Lock, Pm } from "./pm.js";

/** An estimate of powering the RF part up again, at the receive current. */
const RF_WAKE_US = 1000;
export const LONGEST_WINDOW_MS = 65535;

const INITIAL = {
  demand: {
    wifi: "stopped" as "stopped" | "starting" | "started",
    /** References from esp_wifi_force_wakeup_acquire(). */
    forced: 0,
    /** Frames whose sending has not ended. */
    sending: 0,
    windowMs: LONGEST_WINDOW_MS,
    /** 0 is the default mode, in which any window but 0 never closes. */
    intervalMs: 0,
  },
  /** Infinity while the RF part is off. */
  readyAt: Infinity,
  acknowledgingUntil: 0,
};

type Demand = typeof INITIAL.demand;

export class Receiver implements Peripheral {
  state = copyState(INITIAL);
  private readonly lock: Lock;
  private readonly alarm: Alarm;
  private readonly switches: Role[];
  private readonly parts: { start: number; receive: number; transmit: number };

  constructor(
    private readonly core: Core,
    private readonly timer: EspTimer,
    private readonly pm: Pm,
    private readonly pads: Pads,
  ) {
    const { meter, world, board } = core;
    // components/esp_wifi/src/wifi_init.c, wifi_apb80m_request().
    this.lock = pm.lock("wifi", LockType.ApbMax);
    this.alarm = world.alarm(() => this.update());
    pm.onClockChange.push(() => this.meterRadio(this.state.readyAt !== Infinity));
    this.switches = rolesOf(board, RoleKind.RadioSwitch);
    this.parts = {
      start: meter.part("radio start"),
      receive: meter.part("radio receive"),
      transmit: meter.part("radio transmit"),
    };
  }

  get demand(): Readonly<Demand> {
    return this.state.demand;
  }

  /** An RF switch on the board has to be powered. */
  get hasAntenna(): boolean {
    return this.switches.every((role) => this.pads.activity(role.gpio, role.activeLow) > 0);
  }

  get listening(): boolean {
    return this.demand.wifi === "started" && this.core.now >= this.state.readyAt && this.hasAntenna;
  }

  /** How long until a frame can go out. */
  get warmUpUs(): number {
    return Math.max(0, this.state.readyAt - this.core.now);
  }

  change(demand: Partial<Demand>): void {
    Object.assign(this.state.demand, demand);
    this.update();
  }

  transmitted(duration: number): void {
    const { meter, currents } = this.core;
    meter.add(this.parts.transmit, currents.radio_transmit - currents.radio_receive, duration);
  }

  /** The radio answers a frame by itself, and stays up until it has. */
  acknowledge(duration: number): void {
    this.transmitted(duration);
    this.state.acknowledgingUntil = this.core.now + duration;
    this.update();
  }

  halt(): void {
    this.state = copyState(INITIAL);
    this.alarm.clear();
    this.meterRadio(false);
  }

  private update(): void {
    const { state, core } = this;
    const { wifi, forced, sending } = state.demand;
    const window = this.window();
    const acknowledging = core.now < state.acknowledgingUntil;
    const wanted = wifi === "starting" || forced > 0 || sending > 0 || window.open || acknowledging;
    const on = wifi !== "stopped" && wanted;
    state.readyAt = on ? Math.min(state.readyAt, core.now + RF_WAKE_US) : Infinity;
    this.alarm.at(Math.min(window.until, acknowledging ? state.acknowledgingUntil : Infinity));
    this.lock.set(on);
    this.meterRadio(on);
  }

  private window(): { open: boolean; until: number } {
    const { wifi, windowMs, intervalMs } = this.demand;
    if (wifi === "stopped" || windowMs === 0) return { open: false, until: Infinity };
    if (windowMs >= intervalMs) return { open: true, until: Infinity };
    const { timer } = this;
    const { now } = this.core;
    const began = now - (timer.uptime % (intervalMs * 1000));
    const open = now < began + windowMs * 1000;
    return { open, until: began + (open ? windowMs : intervalMs) * 1000 };
  }

  /** The datasheet's receive current is the whole chip's, with an idle CPU. */
  private meterRadio(on: boolean): void {
    const { pm } = this;
    const { meter, currents } = this.core;
    const ma = on ? Math.max(0, currents.radio_receive - pm.state.idleMa) : 0;
    const starting = this.demand.wifi === "starting";
    meter.set(this.parts.start, starting ? ma : 0);
    meter.set(this.parts.receive, starting ? 0 : ma);
  }
}
