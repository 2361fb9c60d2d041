/** RMT transmission with a bytes encoder (components/esp_driver_rmt/src/rmt_tx.c). */
import type { Alarm } from "../agenda.js";
import { copyState } from "../stateful.js";
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import { LockType } from "./locks.js";
import { FROM_RMT } from "./pad.js";
import type { Pads } from "./pads.js";
import {
  ESP_ERR_INVALID_ARG,
  ESP_ERR_INVALID_STATE,
  ESP_ERR_NOT_FOUND,
  ESP_OK,
  type Peripheral,
} from "./peripheral.js";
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
    rmt_new_tx_channel: (config: number, out: number): number => {
      const { core } = this;
      const call = "rmt_new_tx_channel";
      const [pin, clock, hz, symbols, depth] = [0, 4, 8, 12, 16].map((at) =>
        core.firmware.u32(config + at),
      );
      if (this.state.channel) return core.reject(ESP_ERR_NOT_FOUND, call, "a second channel");
      const fits = symbols >= BLOCK_SYMBOLS && symbols % 2 === 0;
      if (!core.facts.gpios.includes(pin) || !fits || [clock, hz, depth].includes(0)) {
        return core.reject(ESP_ERR_INVALID_ARG, call, "a bad configuration");
      }
      this.state.channel = { pin, tickUs: 1e6 / hz, enabled: false };
      Object.assign(this.pads.at(pin), { output: true, source: FROM_RMT, invert: false });
      this.pads.refresh(pin);
      core.firmware.setU32(out, 1);
      return ESP_OK;
    },
    rmt_new_bytes_encoder: (config: number, out: number): number => {
      const { firmware } = this.core;
      const [zero, one, flags] = [0, 4, 8].map((at) => firmware.u32(config + at));
      firmware.setU32(out, this.state.encoders.push({ zero, one, msbFirst: (flags & 1) !== 0 }));
      return ESP_OK;
    },
    rmt_enable: (): number => this.enable("rmt_enable", true),
    rmt_disable: (): number => this.enable("rmt_disable", false),
    rmt_transmit: (_channel: number, handle: number, payload: number, size: number): number => {
      const { channel, encoders, sending } = this.state;
      const encoder = handle > 0 ? encoders.at(handle - 1) : undefined;
      if (!channel?.enabled || !encoder || sending) {
        const why = "it needs an encoder and an enabled, idle channel";
        return this.core.reject(ESP_ERR_INVALID_STATE, "rmt_transmit", why);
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
      return ESP_OK;
    },
    rmt_tx_wait_all_done: (): number => {
      if (this.state.sending) this.cpu.block(this.done.dueAt - this.core.now);
      return ESP_OK;
    },
  };

  halt(): void {
    this.state = copyState(INITIAL);
    this.done.clear();
  }

  /** An enabled channel holds ESP_PM_CPU_FREQ_MAX, whatever its clock (rmt_common.c). */
  private enable(call: string, enabled: boolean): number {
    const { channel, sending } = this.state;
    if (!channel || channel.enabled === enabled) {
      return this.core.reject(ESP_ERR_INVALID_STATE, call, "the channel is not in that state");
    }
    if (sending) this.core.violate("pixel-frame", "a frame was cut short by rmt_disable");
    channel.enabled = enabled;
    this.lock.set(enabled);
    return ESP_OK;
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
