// Watches a run from outside for a breach of the host's seven guarantees. The chip model judges
// the rest of them: wake sources and pulls, held pads, the bridge, on-times, flash writes and PWM.
import { Cause } from "../../tools/abi/constants.js";
import { Guard, Trace } from "../../tools/abi/trace.js";
import type { Observer } from "../../tools/scenario/observer.js";
import { isLit, type SignalValue } from "../../tools/scenario/signals.js";
import type { Action } from "../../tools/scenario/steps.js";
import { MS, SECOND } from "../../tools/text/units.js";

const MOTORS = ["motor_a", "motor_b"];
const LOADS = [...MOTORS, "status_led", "light", "led0", "led1"];
const BOUNCE_US = 13 * MS;

export class Guarantees implements Observer {
  readonly breaches: string[] = [];
  /** How often each kind of trouble came up, to show that the runs get there. */
  constructor(private readonly seen: Map<string, number>) {}

  private readonly signals: Record<string, SignalValue> = {};
  private isDown = false;
  private inputUntilUs = -Infinity;
  private resetAtUs = 0;
  private bootAtUs = 0;
  private startedAtUs = Infinity;
  /** The gremlin's latest request: bit 0 for the button, bit 1 for the timer. */
  private sources = 1;
  private motorsBarred = false;

  action(atUs: number, action: Action): void {
    this.compareLevels(atUs);
    if (action.kind === "press" || action.kind === "release") {
      this.isDown = action.kind === "press";
      this.inputUntilUs = atUs + BOUNCE_US;
      if (this.isDown || action.bounceUs) this.motorsBarred = false;
    } else if (action.kind === "tap") this.inputUntilUs = atUs + (action.forUs ?? 0) + BOUNCE_US;
    else if (action.kind === "scroll") this.inputUntilUs = atUs + 2 * BOUNCE_US;
    else if (action.kind === "reset" || action.kind === "power") {
      this.resetAtUs = atUs;
      this.motorsBarred = action.kind === "reset" && action.by !== "pin";
    }
  }

  change(atUs: number, signal: string, value: SignalValue): void {
    const { signals } = this;
    const wasAsleep = signals.chip === "deep-sleep";
    signals[signal] = value;
    if (signal === "chip" && value === "deep-sleep") this.fellAsleep(atUs);
    if (signal === "boots" && value !== 0) this.booted(atUs, wasAsleep);
    if (!LOADS.includes(signal) || !isLit(value)) return;
    this.require(3, atUs, this.startedAtUs <= atUs, `${signal} is on with no policy running`);
    const isBarred = MOTORS.includes(signal) && this.motorsBarred && atUs > this.inputUntilUs;
    this.require(6, atUs, !isBarred, `${signal} came on by itself after a fault`);
  }

  trace(atUs: number, { kind, value }: { kind: Trace; value?: number }): void {
    if (kind === Trace.SleepRefused) this.count("refused");
    if (kind === Trace.Guard && value === Guard.NoPolicy) this.sources = 1;
    if (kind === Trace.Fault) {
      this.count("fault");
      this.motorsBarred = atUs > this.inputUntilUs + SECOND;
      this.startedAtUs = Infinity;
    }
    if (kind !== Trace.PolicyStarted) return;
    [this.startedAtUs, this.sources] = [atUs, 1];
    if (value !== Cause.Swap) return;
    this.count("swap");
    this.motorsBarred = false;
  }

  /** This line is the gremlin's own. */
  log(_atUs: number, { text }: { text: string }): void {
    if (text.startsWith("asking for sources")) this.sources = Number(text.at(-1));
  }

  end(atUs: number): void {
    this.compareLevels(atUs);
  }

  private fellAsleep(atUs: number): void {
    const { signals, sources } = this;
    this.count("deep sleep");
    const wouldWake = this.isDown && (sources & 1) !== 0 && atUs > this.inputUntilUs;
    this.require(1, atUs, sources !== 0 && !wouldWake, "deep sleep with no way to stay or end");
    const lit = LOADS.filter((name) => name in signals && isLit(signals[name]));
    this.require(3, atUs, lit.length === 0, `${lit.join()} is on in deep sleep`);
    const wasUp = atUs - this.bootAtUs >= 3 * SECOND || signals.wake === "timer";
    this.require(5, atUs, wasUp, "deep sleep within 3 s of a boot");
    this.startedAtUs = Infinity;
  }

  private booted(atUs: number, wasAsleep: boolean): void {
    const { wake } = this.signals;
    [this.bootAtUs, this.startedAtUs] = [atUs, Infinity];
    if (atUs <= this.resetAtUs + MS) return;
    this.require(6, atUs, wasAsleep, "the chip rebooted by itself");
    const hasInput = this.isDown || atUs <= this.inputUntilUs;
    const isAsked = wake === "timer" ? this.sources & 2 : this.sources & 1 && hasInput;
    this.require(2, atUs, Boolean(isAsked), `a wake by ${wake} that nobody asked for`);
    if (wake === "ext1") this.motorsBarred = false;
  }

  /** The gremlin's state is the level that the host last told it of. */
  private compareLevels(atUs: number): void {
    const { policy, state, chip } = this.signals;
    const isQuiet = atUs > Math.max(this.inputUntilUs, this.startedAtUs) + SECOND;
    if (policy !== "gremlin" || chip !== "on" || !isQuiet) return;
    this.count("level compared");
    this.require(7, atUs, (state === "DOWN") === this.isDown, `the policy believes ${state}`);
  }

  private count(kind: string): void {
    this.seen.set(kind, (this.seen.get(kind) ?? 0) + 1);
  }

  private require(guarantee: number, atUs: number, holds: boolean, otherwise: string): void {
    if (!holds) this.breaches.push(`guarantee ${guarantee} at ${atUs / MS} ms: ${otherwise}`);
  }
}
