/**
 * The USB cable, and whether the chip can see a host (usb_serial_jtag_connection_monitor.c,
 * usb-serial-jtag-console.rst). The port is dead in light sleep.
 */
import { RoleKind } from "../../abi/constants.js";
import { rolesOf } from "../../board/board.js";
import type { Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import { LockType } from "./locks.js";
import type { Peripheral } from "./peripheral.js";
import type { Lock } from "./pm.js";

/** A host debounces an attachment for this long before it sends frames (USB 2.0, 7.1.7.3). */
const ENUMERATE_US = 100_000;
/** ESP-IDF starts out believing in a host, until a few ticks have passed without a frame. */
const DOUBT_US = 3000;

export class Usb implements Peripheral {
  state = { cable: "none" as "host" | "charger" | "none", enumerated: false, believedUntil: 0 };
  private readonly enumeration: Alarm;
  private readonly lock: Lock;

  constructor(private readonly chip: Chip) {
    this.lock = chip.pm.lock("usb host", LockType.NoLightSleep);
    this.enumeration = chip.world.alarm(() => this.setEnumerated(true));
  }

  /** What usb_serial_jtag_is_connected() answers. */
  get connected(): boolean {
    return this.state.enumerated || this.chip.now < this.state.believedUntil;
  }

  plug(cable: Usb["state"]["cable"]): void {
    if (cable === this.state.cable) return;
    this.state.cable = cable;
    this.showPower();
    this.enumeration.clear();
    this.setEnumerated(false);
    if (this.chip.cpu.state.running && !this.chip.pm.state.asleep) this.leaveLightSleep();
  }

  /** The ROM and the bootloader have kept the port up. */
  start(): void {
    this.showPower();
    this.state.believedUntil = this.chip.now + DOUBT_US;
    this.setEnumerated(this.state.cable === "host");
  }

  enterLightSleep(): void {
    if (this.state.enumerated) {
      this.chip.violate("usb-host", "light sleep with a USB host attached: the port dies");
    }
    this.state.enumerated = false;
    this.enumeration.clear();
  }

  leaveLightSleep(): void {
    if (this.state.cable === "host") this.enumeration.after(ENUMERATE_US);
  }

  halt(): void {
    this.state.enumerated = false;
    this.enumeration.clear();
  }

  /** A sense pin's divider gives it a level with no cable too. */
  private showPower(): void {
    for (const role of rolesOf(this.chip.board, RoleKind.UsbSense)) {
      this.chip.pads.tie(role.gpio, (this.state.cable !== "none") === role.activeLow ? 0 : 1);
    }
  }

  private setEnumerated(enumerated: boolean): void {
    this.state.enumerated = enumerated;
    this.lock.set(enumerated && (this.chip.options.firmware.usbHostLock ?? true));
  }
}
