/** PWM (components/esp_driver_ledc/src/ledc.c). */
import type { Core } from "./core.js";
import type { Pads } from "./pads.js";
import { EspError, type Halt, type Peripheral, reject } from "./peripheral.js";
import type { Pm } from "./pm.js";

interface Channel {
  timer: number;
  /** Set, and waiting for ledc_update_duty(). */
  nextDuty: number;
  output: number;
  keepAlive: boolean;
}

/** A channel that was running when the CPU was reset. The new boot's driver knows nothing of it. */
interface Leftover {
  output: number;
  periodUs: number;
  /** A stop or a new duty takes effect when the period ends (ledc.h, ledc_update_duty). */
  endsAt: number;
}

const TIMERS = 4;
const MAX_DIVIDER = 1024;
/** ledc_sleep_mode_t. */
const ALLOW_POWER_DOWN = 1;
const KEEP_ALIVE = 2;

export class Ledc implements Peripheral {
  state = {
    clock: 0,
    /** By timer. */
    bits: [] as number[],
    hz: [] as number[],
    channels: [] as (Channel | undefined)[],
    leftovers: [] as (Leftover | undefined)[],
  };

  constructor(
    private readonly core: Core,
    private readonly pm: Pm,
    private readonly pads: Pads,
  ) {
    pads.pwmOutput = (channel) => this.output(channel);
    pm.onConfigure.push(() => this.checkClock());
    pm.onLightSleep.push(() => this.enterLightSleep());
  }

  readonly imports = {
    ledc_find_suitable_duty_resolution: (clockHz: number, hz: number): number =>
      Math.max(0, Math.min(this.core.facts.pwmBits, Math.floor(Math.log2(clockHz / hz)))),
    ledc_timer_config: (config: number): void => this.configureTimer(config),
    ledc_channel_config: (config: number): void => this.configureChannel(config),
    ledc_set_duty: (_mode: number, index: number, duty: number): void =>
      this.withChannel(index, (channel) => (channel.nextDuty = duty >>> 0)),
    ledc_update_duty: (_mode: number, index: number): void =>
      this.withChannel(index, (channel) => this.update(channel)),
    ledc_stop: (_mode: number, index: number, idle: number): void => this.stop(index, idle & 1),
  };

  private output(channel: number): number {
    const { channels, leftovers } = this.state;
    return (channels[channel] ?? leftovers[channel])?.output ?? 0;
  }

  /** LEDC takes no lock, and by default it stops with the clocks (ledc.rst). */
  private enterLightSleep(): void {
    this.state.channels.forEach((channel, index) => {
      if (!channel || Number.isInteger(channel.output)) return;
      const onPad = this.pads.state.pads.some((pad) => pad?.source === index);
      if (onPad && !(channel.keepAlive && this.hasFixedClock())) {
        this.core.violate("pwm-disturbed", `light sleep stopped PWM channel ${index}`);
      }
    });
  }

  /** The 80 MHz source stops when the CPU drops to the crystal (ledc.rst, "Power Management"). */
  private checkClock(): void {
    if (this.hasFixedClock() || this.pm.state.minMhz >= 80) return;
    if (this.state.channels.some((channel) => channel && !Number.isInteger(channel.output))) {
      this.core.violate("pwm-disturbed", "PWM runs from a clock that frequency scaling changes");
    }
  }

  halt(why: Halt): void {
    const { channels, hz } = this.state;
    const leftovers = why === "cpu-reset" ? this.state.leftovers : [];
    channels.forEach((channel, index) => {
      if (why !== "cpu-reset" || !channel || channel.output === 0) return;
      const periodUs = 1e6 / hz[channel.timer];
      leftovers[index] = { output: channel.output, periodUs, endsAt: Infinity };
    });
    this.state = { clock: 0, bits: [], hz: [], channels: [], leftovers };
  }

  /** The driver accepts a stop for any channel, once a timer has been set up. */
  private stop(index: number, idle: number): void {
    const { clock, channels, leftovers } = this.state;
    if (clock === 0 || channels[index] || index >= this.core.facts.pwmChannels) {
      return this.withChannel(index, (channel) => (channel.output = idle));
    }
    const leftover = leftovers[index];
    if (leftover) leftover.endsAt = Math.min(leftover.endsAt, this.core.now + leftover.periodUs);
  }

  private hasFixedClock(): boolean {
    const { xtal, rcFast } = this.core.facts.pwmClocks;
    return this.state.clock === xtal || this.state.clock === rcFast;
  }

  private configureTimer(config: number): void {
    const { core, state } = this;
    const { auto, xtal, rcFast } = core.facts.pwmClocks;
    const [bits, timer, hz, asked] = core.firmware.fields(config + 4, 4);
    const clock = asked === 0 ? auto : asked;
    const clockHz = clock === xtal ? 40e6 : clock === rcFast ? 17.5e6 : 80e6;
    const divider = clockHz / (hz * 2 ** bits);
    if (timer >= TIMERS || bits < 1 || bits > core.facts.pwmBits) {
      reject(EspError.InvalidArg, `timer ${timer} with ${bits} bits`);
    }
    if (divider < 1 || divider >= MAX_DIVIDER) reject(EspError.Fail, `${hz} Hz at ${bits} bits`);
    if (state.clock !== 0 && state.clock !== clock) {
      reject(EspError.Fail, "all timers share one clock");
    }
    state.clock = clock;
    state.bits[timer] = bits;
    state.hz[timer] = hz;
  }

  private configureChannel(config: number): void {
    const { core, state } = this;
    const [pin, , index, , timer, nextDuty, , sleepMode, flags] = core.firmware.fields(config, 9);
    if (!core.facts.gpios.includes(pin) || index >= core.facts.pwmChannels || !state.bits[timer]) {
      reject(EspError.InvalidArg, `GPIO${pin}, channel ${index}, timer ${timer}`);
    }
    if (sleepMode === ALLOW_POWER_DOWN && !core.facts.pwmCanPowerDown) {
      reject(EspError.NotSupported, "it cannot power down");
    }
    if (core.now < (state.leftovers[index]?.endsAt ?? 0)) {
      core.violate("glitch", `GPIO${pin} was given PWM that still runs from before the reset`);
    }
    state.leftovers[index] = undefined;
    const keepAlive = sleepMode === KEEP_ALIVE;
    state.channels[index] = { timer, nextDuty, output: 0, keepAlive };
    const pad = this.pads.at(pin);
    Object.assign(pad, { output: true, source: index, invert: (flags & 1) !== 0 });
    pad.isolates &&= !keepAlive;
    this.withChannel(index, (channel) => this.update(channel));
  }

  private update(channel: Channel): void {
    const { core } = this;
    const bits = this.state.bits[channel.timer];
    const full = 2 ** bits;
    if (channel.nextDuty > (bits === this.core.facts.pwmBits ? full - 1 : full)) {
      core.reportCall("ledc_update_duty", `a duty of ${channel.nextDuty} overflows ${bits} bits`);
    }
    channel.output = Math.min(1, channel.nextDuty / full);
    this.checkClock();
  }

  private withChannel(index: number, act: (channel: Channel) => unknown): void {
    const { pads } = this;
    const channel = this.state.channels[index];
    if (!channel) reject(EspError.InvalidState, `no channel ${index}`);
    act(channel);
    for (const pin of pads.used) if (pads.at(pin).source === index) pads.refresh(pin);
  }
}
