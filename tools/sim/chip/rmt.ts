/** RMT transmission with a bytes encoder (components/esp_driver_rmt/src/rmt_tx.c). */
import type { Alarm } from "../agenda.js";
import { copyState } from "../stateful.js";
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import { LockType } from "./locks.js";
import { FROM_RMT } from "./pad.js";
import type { Pads } from "./pads.js";
import { EspError, type Peripheral, reject } from "./peripheral.js";
import type { Waveform, Pixels } from "./pixels.js";
import type { Lock, Pm } from "./pm.js";

const BLOCK_SYMBOLS = 48;

const INITIAL = {
  /** One channel is all that the model has. */
  channel: null as { pin: number; tickUs: number; enabled: boolean } | null,
  encoders: [] as { zero: number; one: number; msbFirst: boolean }[],
  sending: null as { payload: number; size: number; waveform: Waveform } | null,
};

export class Rmt implements Peripheral {
  state = copyState(INITIAL);
  private readonly lock: Lock;
  private readonly done: Alarm;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    pm: Pm,
    private readonly pads: Pads,
    private readonly pixels: Pixels,
  ) {
    this.lock = pm.lock("rmt", LockType.CpuMax);
    this.done = core.world.alarm(() => this.finish());
  }

  readonly imports = {
    rmt_new_tx_channel: (config: number, out: number): void => {
      const { core } = this;
      const [pin, clock, hz, symbols, depth] = core.firmware.fields(config, 5);
      if (this.state.channel) reject(EspError.NotFound, "a second channel");
      const fits = symbols >= BLOCK_SYMBOLS && symbols % 2 === 0;
      if (!core.facts.gpios.includes(pin) || !fits || [clock, hz, depth].includes(0)) {
        reject(EspError.InvalidArg, "a bad configuration");
      }
      this.state.channel = { pin, tickUs: 1e6 / hz, enabled: false };
      this.pads.change(pin, { output: true, source: FROM_RMT, invert: false });
      core.firmware.setU32(out, 1);
    },
    rmt_new_bytes_encoder: (config: number, out: number): void => {
      const { firmware } = this.core;
      const [zero, one, flags] = firmware.fields(config, 3);
      firmware.setU32(out, this.state.encoders.push({ zero, one, msbFirst: (flags & 1) !== 0 }));
    },
    rmt_enable: (): void => this.enable(true),
    rmt_disable: (): void => this.enable(false),
    rmt_transmit: (_channel: number, handle: number, payload: number, size: number): void => {
      const { channel, encoders, sending } = this.state;
      const encoder = handle > 0 ? encoders.at(handle - 1) : undefined;
      if (!channel?.enabled || !encoder || sending) {
        reject(EspError.InvalidState, "it needs an encoder and an enabled, idle channel");
      }
      const highUs = (symbol: number): number =>
        symbol & 0x8000 ? (symbol & 0x7fff) * channel.tickUs : 0;
      const bitUs = ((encoder.one & 0x7fff) + ((encoder.one >> 16) & 0x7fff)) * channel.tickUs;
      const waveform = {
        startedAt: this.core.now,
        zeroHighUs: highUs(encoder.zero),
        oneHighUs: highUs(encoder.one),
        msbFirst: encoder.msbFirst,
      };
      this.state.sending = { payload, size, waveform };
      this.done.after(Math.ceil(8 * size * bitUs));
    },
    rmt_tx_wait_all_done: (): void => {
      if (this.state.sending) this.cpu.block(this.done.dueAt - this.core.now);
    },
  };

  halt(): void {
    this.state = copyState(INITIAL);
    this.done.clear();
  }

  /** An enabled channel holds ESP_PM_CPU_FREQ_MAX, whatever its clock (rmt_common.c). */
  private enable(enabled: boolean): void {
    const { channel, sending } = this.state;
    if (!channel || channel.enabled === enabled) {
      reject(EspError.InvalidState, "the channel is not in that state");
    }
    if (sending) this.core.violate("pixel-frame", "a frame was cut short by rmt_disable");
    channel.enabled = enabled;
    this.lock.set(enabled);
  }

  /** The payload is read at the end, so that one which was changed too early gives a wrong frame. */
  private finish(): void {
    const { channel, sending } = this.state;
    const { pads, pixels } = this;
    const { firmware } = this.core;
    this.state.sending = null;
    if (!channel || !sending) return;
    const pad = pads.at(channel.pin);
    if (pad.held || pad.source !== FROM_RMT) return;
    pixels.receive(channel.pin, firmware.read(sending.payload, sending.size), sending.waveform);
  }
}
