/**
 * The USB Serial/JTAG driver (components/esp_driver_usb_serial_jtag/src/usb_serial_jtag.c). The log
 * shares its port. The host is taken to read whatever is written at once.
 */
import type { Core } from "./core.js";
import { type Context, Priority, type Cpu } from "./cpu.js";
import type { EspTimer } from "./esp-timer.js";
import { EspError, type Peripheral, reject } from "./peripheral.js";
import type { Tasks } from "./tasks.js";
import type { Usb } from "./usb.js";

const PACKET_BYTES = 64;
/** Full-speed USB carries at most 19 such packets a millisecond. */
const PACKET_US = 60;
const FOR_EVER = -1;

const encoder = new TextEncoder();

export class UsbSerial implements Peripheral {
  state = {
    /** Both are 0 until the driver is installed. */
    rxRoom: 0,
    txRoom: 0,
    /** Packets that the host holds until the interrupt has emptied the FIFO. */
    pending: [] as Uint8Array[],
    buffered: [] as number[],
    reader: 0,
  };
  private readonly interrupt: Context;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly tasks: Tasks,
    timer: EspTimer,
    private readonly usb: Usb,
  ) {
    this.interrupt = cpu.context(Priority.interrupt, () => this.takePacket());
    core.events.on("log", ({ level, tag, text }) => {
      // With no host the console drops its output (usb_serial_jtag_vfs.c).
      if (!usb.hasFrames) return;
      const ms = Math.floor(timer.uptime / 1000);
      core.events.emit("serial", encoder.encode(`${level} (${ms}) ${tag}: ${text}\r\n`));
    });
  }

  readonly imports = {
    usb_serial_jtag_is_connected: (): number => Number(this.usb.sample()),
    usb_serial_jtag_is_driver_installed: (): number => Number(this.installed),

    usb_serial_jtag_driver_install: (config: number): void => {
      const [txRoom, rxRoom] = this.core.firmware.fields(config, 2);
      if (this.installed) reject(EspError.InvalidState, "it is installed");
      if (txRoom === 0 || rxRoom <= PACKET_BYTES) {
        reject(EspError.InvalidArg, "a buffer is too small");
      }
      Object.assign(this.state, { txRoom, rxRoom });
    },

    usb_serial_jtag_read_bytes: (to: number, room: number, ticks: number): number => {
      const { core, state } = this;
      if (!this.installed) this.cpu.abort("usb_serial_jtag_read_bytes: there is no driver");
      const bytes = state.buffered.splice(0, room);
      core.firmware.bytes.set(bytes, to);
      if (bytes.length === 0 && ticks === FOR_EVER) state.reader = this.tasks.suspend();
      return bytes.length;
    },

    usb_serial_jtag_write_bytes: (from: number, size: number): number => {
      const { core } = this;
      if (!this.installed || size === 0) reject(0, "no driver, or nothing to write");
      // All or nothing, so what is larger than the buffer never goes.
      if (size > this.state.txRoom) return 0;
      core.events.emit("serial", core.firmware.read(from, size));
      return size;
    },
  };

  /** Bytes from the computer. They reach a chip in light sleep, as a scenario's wired link does. */
  send(bytes: Uint8Array): void {
    if (!this.installed) return;
    const { pending } = this.state;
    if (pending.length === 0) this.interrupt.after(PACKET_US);
    for (let at = 0; at < bytes.length; at += PACKET_BYTES) {
      pending.push(Uint8Array.from(bytes.subarray(at, at + PACKET_BYTES)));
    }
  }

  halt(): void {
    this.state = { rxRoom: 0, txRoom: 0, pending: [], buffered: [], reader: 0 };
  }

  private get installed(): boolean {
    return this.state.rxRoom > 0;
  }

  private takePacket(): void {
    const { pending, buffered, rxRoom, reader } = this.state;
    const packet = pending.shift() ?? [];
    // A packet that does not fit is dropped, and nobody is told.
    if (buffered.length + packet.length <= rxRoom) buffered.push(...packet);
    if (pending.length > 0) this.interrupt.after(PACKET_US);
    this.tasks.resume(reader);
  }
}
