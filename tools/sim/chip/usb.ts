/**
 * The USB cable, and whether the chip can see a host (usb_serial_jtag_connection_monitor.c,
 * usb-serial-jtag-console.rst). The port is dead in light sleep.
 */
import { RoleKind } from "../../abi/constants.js";
import { rolesOf } from "../../board/board.js";
import type { Alarm } from "../agenda.js";
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import { LockType } from "./locks.js";
import type { Pads } from "./pads.js";
import type { Peripheral } from "./peripheral.js";
import type { Lock, Pm } from "./pm.js";
import type { System } from "./system.js";

/** A host debounces an attachment for this long before it sends frames (USB 2.0, 7.1.7.3). */
const ENUMERATE_US = 100_000;
const TICK_US = 1000;
/** ESP-IDF assumes at first that there is a host, until four ticks have passed without a frame. */
const HOST_ASSUMED_US = 4 * TICK_US;
/**
 * The console waits for a reader until 50 ms after the reset (TX_FLUSH_TIMEOUT_US in
 * usb_serial_jtag_vfs.c). In an emulator that held a wake back by 31 ms. Other boots take longer
 * than the wait.
 */
const CONSOLE_WAIT_US = 31_000;

/** A suspended computer supplies power and sends no frames, as a charger does. */
export type Cable = "host" | "suspended" | "charger" | "none";

const isComputer = (cable: Cable): boolean => cable === "host" || cable === "suspended";

export class Usb implements Peripheral {
  state = {
    cable: "none" as Cable,
    /** The computer has the port. It keeps it while it is suspended. */
    enumerated: false,
    hostAssumedUntil: 0,
    willFlicker: false,
  };
  private readonly enumeration: Alarm;
  private readonly flickerEnd: Alarm;
  private readonly lock: Lock;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly system: System,
    private readonly pm: Pm,
    private readonly pads: Pads,
  ) {
    this.lock = pm.lock("usb host", LockType.NoLightSleep);
    this.enumeration = core.world.alarm(() => this.setEnumerated(true));
    this.flickerEnd = core.world.alarm(() => this.updateLock());
    system.onStart.push(() => this.start());
    pm.onLightSleep.push(() => this.enterLightSleep());
    pm.onWake.push(() => this.startEnumeration());
  }

  /** Whether ESP-IDF's monitor sees a host's frames. */
  get hasFrames(): boolean {
    const { enumerated, cable } = this.state;
    return enumerated && cable === "host" && this.flickerEnd.dueAt === Infinity;
  }

  /** usb_serial_jtag_is_connected(). */
  sample(): boolean {
    if (this.state.willFlicker && this.hasFrames) {
      this.state.willFlicker = false;
      this.flickerEnd.after(TICK_US);
      this.updateLock();
    }
    return this.hasFrames || this.core.now < this.state.hostAssumedUntil;
  }

  /**
   * The monitor adds up missed frames, and at every fourth it reports no host and drops its lock for
   * one tick. Here that tick comes at the worst moment: when the firmware next asks.
   */
  flicker(): void {
    this.state.willFlicker = true;
  }

  plug(cable: Cable): void {
    const before = this.state.cable;
    if (cable === before) return;
    this.enumeration.clear();
    if (!isComputer(before) || !isComputer(cable)) {
      // One cable comes out before another goes in.
      this.state.cable = "none";
      this.state.enumerated = false;
      this.driveSensePins();
    }
    this.state.cable = cable;
    this.driveSensePins();
    this.updateLock();
    if (this.cpu.state.running && !this.pm.state.asleep) this.startEnumeration();
  }

  /** The ROM and the bootloader have kept the port up. */
  private start(): void {
    this.driveSensePins();
    this.state.hostAssumedUntil = this.core.now + HOST_ASSUMED_US;
    this.setEnumerated(this.state.cable === "host");
  }

  /** From an import: a line of the log waits for a host that ESP-IDF wrongly assumes. */
  writeLine(): void {
    const { core, state } = this;
    if (core.now >= state.hostAssumedUntil || state.enumerated) return;
    if (this.system.state.reason === "deep-sleep") this.cpu.spin(CONSOLE_WAIT_US);
  }

  private enterLightSleep(): void {
    const { core, state } = this;
    if (state.enumerated) {
      const cannotTell =
        state.cable === "suspended" && rolesOf(core.board, RoleKind.UsbSense).length === 0;
      const advice = cannotTell
        ? ". Only a usb_sense pin tells a suspended computer from none"
        : "";
      core.violate("usb-host", `light sleep with a USB host attached: the port dies${advice}`);
    }
    state.enumerated = false;
    this.enumeration.clear();
  }

  private startEnumeration(): void {
    const { cable, enumerated } = this.state;
    if (cable === "host" && !enumerated) this.enumeration.after(ENUMERATE_US);
  }

  halt(): void {
    this.state.enumerated = false;
    this.enumeration.clear();
    this.flickerEnd.clear();
  }

  /** A sense pin's divider gives it a level with no cable too. */
  private driveSensePins(): void {
    for (const role of rolesOf(this.core.board, RoleKind.UsbSense)) {
      this.pads.tie(role.gpio, (this.state.cable !== "none") === role.activeLow ? 0 : 1);
    }
  }

  private setEnumerated(enumerated: boolean): void {
    this.state.enumerated = enumerated;
    this.updateLock();
  }

  private updateLock(): void {
    this.lock.set(this.hasFrames && (this.core.options.firmware.usbHostLock ?? true));
  }
}
