/** Turns a run into a scenario's steps: what was done, and expectations of what came of it. */
import type { Observer } from "../../scenario/observer.js";
import type { SignalValue } from "../../scenario/signals.js";
import { type Action, expecting, type Step } from "../../scenario/steps.js";
import { MS } from "../../text/units.js";

/** These are expected all along. The other signals are expected at the end. */
const FOLLOWED = ["chip", "state"];
const MAX_SPANS = 2000;
/** An expectation keeps this far from the changes around it, so that a small edit does not break it. */
const MARGIN_US = 50 * MS;

interface Span {
  signal: string;
  value: SignalValue;
  fromUs: number;
  untilUs?: number;
}

/** A scenario has no way to say a name with a space in it, or that no policy runs. */
function canExpect(signal: string, value: SignalValue): boolean {
  const hasNoPolicy = value === "none" && (signal === "policy" || signal === "state");
  return /^[\w#.,-]+$/.test(String(value)) && !hasNoPolicy;
}

function expectSpan({ signal, value, fromUs, untilUs }: Span, endUs: number): Step[] {
  const atUs = (Math.ceil(fromUs / MARGIN_US) + 1) * MARGIN_US;
  const lastUs = (Math.floor((untilUs ?? endUs) / MARGIN_US) - 1) * MARGIN_US;
  if (lastUs <= atUs || !canExpect(signal, value)) return [];
  return [{ atUs, command: { kind: "expect", signal, value: String(value), untilUs: lastUs } }];
}

export class Recorder implements Observer {
  private readonly actions: Step[] = [];
  private readonly spans: Span[] = [];
  private readonly open = new Map<string, Span>();

  action(atUs: number, command: Action): void {
    this.actions.push({ atUs, command });
  }

  change(atUs: number, signal: string, value: SignalValue): void {
    const before = this.open.get(signal);
    if (before) before.untilUs = atUs;
    const span = { signal, value, fromUs: atUs };
    this.open.set(signal, span);
    if (FOLLOWED.includes(signal) && this.spans.length < MAX_SPANS) this.spans.push(span);
  }

  /** `endUs` is the present. */
  steps(endUs: number): Step[] {
    const along = this.spans.flatMap((span) => expectSpan(span, endUs));
    const last = [...this.open.values()]
      .filter(({ signal, value }) => canExpect(signal, value))
      .map(({ signal, value }): Step => ({ atUs: endUs, command: expecting(signal, value) }));
    const end: Step = { atUs: endUs, command: { kind: "end" } };
    return [...this.actions, ...along, ...last, end].sort((a, b) => a.atUs - b.atUs);
  }
}
