// Watches a run for "the tower got every key, once, in order".
import { Trace } from "../../tools/abi/trace.js";
import type { Observer } from "../../tools/scenario/observer.js";
import type { SignalValue } from "../../tools/scenario/signals.js";
import type { Action } from "../../tools/scenario/steps.js";
import { MS } from "../../tools/text/units.js";

/** A key that is down for this long while the firmware can look must be seen. */
const SEEN_US = 15 * MS;
/** Input that is this old when the power goes must have been delivered. */
const DELIVERED_US = 700 * MS;

interface Span {
  fromUs: number;
  toUs: number;
}

export class Delivery implements Observer {
  private readonly taps: (Span & { key: string })[] = [];
  /** The firmware cannot look: it is off, asleep, booting or erasing flash. */
  private readonly blind: Span[] = [];
  private readonly writes: Span[] = [];
  private readonly cutsUs: number[] = [];
  private readonly received: string[] = [];
  private held: string[] = [];
  private presses = 0;

  constructor(private readonly seen: Map<string, number>) {}

  action(atUs: number, action: Action): void {
    if (action.kind === "tap")
      this.taps.push({ key: action.input, fromUs: atUs, toUs: atUs + (action.forUs ?? 0) });
    if (action.kind === "power" && !action.on) this.cutsUs.push(atUs);
    if (action.kind === "push" || action.kind === "set")
      this.writes.push({ fromUs: atUs, toUs: Infinity });
  }

  outcome(atUs: number): void {
    const write = this.writes.find(({ toUs }) => toUs === Infinity);
    if (write) write.toUs = atUs;
  }

  change(atUs: number, signal: string, value: SignalValue): void {
    if (signal === "boots" || (signal === "chip" && value !== "on"))
      this.blind.push({ fromUs: atUs, toUs: Infinity });
    if (signal === "tower.presses") this.presses = value as number;
    if (signal !== "tower.keys") return;
    const held = value === "none" ? [] : String(value).split(",");
    this.received.push(...held.filter((key) => !this.held.includes(key)));
    this.held = held;
  }

  trace(atUs: number, { kind }: { kind: Trace }): void {
    if (kind !== Trace.PolicyStarted) return;
    for (const span of this.blind) span.toUs = Math.min(span.toUs, atUs);
  }

  get breaches(): string[] {
    // For each count of keys received, whether the taps so far can account for just those.
    let counts = new Set([0]);
    for (const tap of this.taps) {
      const matched = [...counts].filter((count) => this.received[count] === tap.key);
      const mayBeLost = this.mayBeLost(tap);
      counts = new Set([...matched.map((count) => count + 1), ...(mayBeLost ? counts : [])]);
      if (!mayBeLost) this.seen.set("key", (this.seen.get("key") ?? 0) + 1);
      if (counts.size === 0) return [`${tap.key} at ${tap.fromUs / MS} ms was lost or overtaken`];
    }
    if (!counts.has(this.received.length) || this.presses !== this.received.length)
      return [`the tower got ${this.presses} presses: ${this.received.join(" ")}`];
    return this.held.length > 0 ? [`${this.held.join()} is still down at the tower`] : [];
  }

  private mayBeLost({ fromUs, toUs }: Span): boolean {
    const hides = (span: Span) => span.fromUs <= fromUs + SEEN_US && span.toUs >= toUs - SEEN_US;
    const isCut = this.cutsUs.some((atUs) => atUs >= fromUs && atUs <= toUs + DELIVERED_US);
    return isCut || this.blind.some(hides) || this.writes.some(hides);
  }
}
