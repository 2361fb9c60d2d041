/** What happened, in few enough lines to read: anything that repeats is folded into one. */
import { formatCommand, formatTime } from "./format.js";
import type { Observer } from "./observer.js";
import { DARK, type SignalKind, type Signals, type SignalValue } from "./signals.js";
import type { Action } from "./steps.js";
import type { LogLine } from "../sim/events.js";
import { MS, SECOND } from "../text/units.js";
import { Pulses } from "./pulses.js";

export interface Entry {
  atUs: number;
  kind: "input" | "signal" | "train" | "log" | "gap";
  text: string;
  /** Entries of one instant are listed by this, which is the order that they came in. */
  order: number;
}

/** A burst is over after this much quiet. It spans the slowest blink of a shipped policy. */
const QUIET_US = 6 * SECOND;
const UNFOLDED = { burst: 3, slow: 8 };
const KEPT = { first: 400, last: 100, open: 200 };
/** Signals that change this close together share a line. */
const TOGETHER_US = 5 * MS;

/** Like things that follow one another. A slow run lasts until the next input; a burst, until quiet. */
interface Run {
  name: string;
  head: Entry[];
  last: Entry;
  count: number;
  /** For an output. */
  pulses?: Pulses;
}

function formatValue(kind: SignalKind | undefined, value: SignalValue): string {
  if (kind === "pixel" && value === DARK) return "off";
  return kind === "output" && value !== "float" ? `${value}%` : String(value);
}

function fold(run: Run): Entry[] {
  if (run.count <= run.head.length) return run.head;
  const { name, head, last, count, pulses } = run;
  const end = formatTime(last.atUs);
  const [first] = head;
  if (first.kind !== "signal")
    return [{ ...first, text: `${first.text}, and ${count - 1} more like it until ${end}` }];
  const train = pulses?.describe();
  const changes = `changes ${count} times, to ${last.text.slice(name.length + 1)} at ${end}`;
  return [
    { ...first, kind: "train", text: `${name} ${train ? `${train} until ${end}` : changes}` },
  ];
}

function merge(entries: Entry[]): Entry[] {
  const merged: Entry[] = [];
  for (const entry of entries) {
    const before = merged.at(-1);
    const joins =
      before?.kind === "signal" &&
      entry.kind === "signal" &&
      entry.atUs - before.atUs <= TOGETHER_US;
    if (joins && before.text.length < 80) before.text += `, ${entry.text}`;
    else merged.push({ ...entry });
  }
  return merged;
}

export class Timeline implements Observer {
  private readonly runs = new Map<string, Run>();
  private readonly first: Entry[] = [];
  private last: Entry[] = [];
  private leftOut = 0;
  private actedAtUs = -1;
  private nextOrder = 0;

  constructor(
    private readonly signals: Signals,
    private readonly wholeLog: boolean = false,
  ) {}

  action(atUs: number, action: Action): void {
    this.actedAtUs = atUs;
    const key = ["press", "release", "tap"].includes(action.kind) ? "keys" : action.kind;
    this.add(`input ${key}`, true, atUs, "input", formatCommand(action));
  }

  log(atUs: number, { level, tag, text }: LogLine): void {
    const plain = level === "I";
    // The signals already say what these lines say.
    if (!this.wholeLog && plain && tag !== "policy" && !text.startsWith("deep sleep")) return;
    this.note(atUs, this.wholeLog || !plain ? `${level} ${tag}: ${text}` : text);
  }

  outcome(atUs: number, _ok: boolean, message: string): void {
    this.note(atUs, message);
  }

  change(atUs: number, signal: string, value: SignalValue): void {
    const { kind, timeline } = this.signals.get(signal) ?? {};
    // The values at power-on are not changes.
    if (atUs === 0 || timeline === "hidden") return;
    if (this.runs.get(signal)?.pulses?.endsAt(atUs, value)) this.close(signal);
    const text = `${signal} ${formatValue(kind, value)}`;
    const run = this.add(signal, timeline === "bursts", atUs, "signal", text);
    if (kind === "output") (run.pulses ??= new Pulses()).follow(atUs, value);
  }

  /** The whole timeline so far. A very long one has its middle left out. */
  entries(): Entry[] {
    const all = [...this.first, ...this.last, ...[...this.runs.values()].flatMap(fold)];
    all.sort((a, b) => a.atUs - b.atUs || a.order - b.order);
    if (this.leftOut > 0) {
      const text = `about ${this.leftOut} lines are left out here; --trace has every change`;
      all.splice(KEPT.first, 0, { ...all[KEPT.first - 1], kind: "gap", text });
    }
    return merge(all);
  }

  private note(atUs: number, text: string): void {
    this.add(`log ${text.replace(/\d+/g, "")}`, false, atUs, "log", text);
  }

  private add(key: string, burst: boolean, atUs: number, kind: Entry["kind"], text: string): Run {
    const entry = { atUs, kind, text, order: this.nextOrder++ };
    let run = this.runs.get(key);
    if (run && (burst ? atUs - run.last.atUs > QUIET_US : this.actedAtUs > run.last.atUs)) {
      this.close(key);
      run = undefined;
    }
    if (!run) {
      if (this.runs.size >= KEPT.open) for (const open of [...this.runs.keys()]) this.close(open);
      run = { name: key, head: [], last: entry, count: 0 };
      this.runs.set(key, run);
    }
    if (run.head.length < (burst ? UNFOLDED.burst : UNFOLDED.slow)) run.head.push(entry);
    run.last = entry;
    run.count++;
    return run;
  }

  private close(key: string): void {
    const run = this.runs.get(key);
    if (!run) return;
    this.runs.delete(key);
    for (const entry of fold(run))
      (this.first.length < KEPT.first ? this.first : this.last).push(entry);
    if (this.last.length < 2 * KEPT.last) return;
    this.leftOut += this.last.length - KEPT.last;
    this.last = this.last.slice(-KEPT.last);
  }
}

const MARKS: Record<Entry["kind"], string> = {
  input: ">",
  signal: " ",
  train: " ",
  log: "|",
  gap: "…",
};

/** An input is marked with `>`, and a line of the log with `|`. */
export function formatEntry({ atUs, kind, text }: Entry): string {
  return `${formatTime(atUs).padStart(14)} ${MARKS[kind]} ${text}`;
}
