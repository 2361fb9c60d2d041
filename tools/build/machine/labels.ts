/** The words for a statechart's events, guards and actions, in messages and diagrams. */
import { Cause, Cell, ChartEvent, EventKind, Length, Refusal } from "../../abi/constants.js";
import { formatDuration, MS } from "../../text/units.js";
import { readSource } from "../sources.js";
import type { Tables } from "../tables.js";
import type { Unit } from "../unit.js";
import type { Func } from "../wasm/module.js";
import type { Timeout, Trigger } from "./chart.js";
import { settingOf } from "./model.js";

/** A longer arrow function is called by its line. */
const MAX_CODE_LENGTH = 40;
const ARROW = /\(\)\s*(?::\s*\w+\s*)?=>\s*/g;
const BRACES = /^\{\s*(?:return )?(.*?);?\s*\}$/;
const CONSTANT = /\bconst (\w+) = $/;

const CAUSES: Record<number, string | undefined> = {
  [Cause.PowerOn]: "power-on",
  [Cause.Pin]: "wake by a pin",
  [Cause.Timer]: "wake by the timer",
  [Cause.Reset]: "reset",
  [Cause.Swap]: "swap",
  [Cause.Fault]: "fault",
  [Cause.BrownOut]: "brown-out",
};

/** The text up to the comma or bracket that ends an argument, if that is on this line. */
function firstArgumentIn(text: string): string | undefined {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:\\.|[^"\\])*"|[()[\]{},]/g)) {
    if (depth === 0 && /^[),]$/.test(token)) return text.slice(0, index).trim();
    if ("([{".includes(token)) depth++;
    if (")]}".includes(token)) depth--;
  }
  return undefined;
}

export class Labels {
  constructor(
    private readonly unit: Unit,
    private readonly tables: Tables,
  ) {}

  /** With its guards. */
  trigger(trigger: Trigger): string {
    const { timeout, name, guards } = trigger;
    const event = timeout ? this.timeout(timeout) : (name ?? this.event(trigger));
    return [event, ...guards.map((guard) => `[${this.function(guard)}]`)].join(" ").trim();
  }

  /** Its name, or that of the constant that holds it, or the code of a short arrow function. */
  function(index: number): string {
    const func = this.unit.module.table.get(index)!;
    if (!func.name.includes("~anonymous|")) return func.name.replace(/^.*\//, "");
    const place = this.placeOf(func);
    if (!place?.line) return "function";
    const { file, line } = place;
    const onLine = [...this.unit.module.table.values()].filter((other) => {
      const at = other.name.includes("~anonymous|") ? this.placeOf(other) : undefined;
      return at?.file === file && at.line === line;
    });
    const [before, ...bodies] = (readSource(file)?.split("\n")[line - 1] ?? "").split(ARROW);
    const name = bodies.length === 1 ? CONSTANT.exec(before)?.[1] : undefined;
    if (name) return name;
    const code = bodies.length === onLine.length && firstArgumentIn(bodies[onLine.indexOf(func)]);
    const short = code ? code.replace(BRACES, "$1") : "";
    return short && short.length <= MAX_CODE_LENGTH ? short : `line ${line}`;
  }

  private placeOf(func: Func): ReturnType<Unit["placeOf"]> {
    return this.unit.placeOf([{ func, offset: func.code[0].offset }]);
  }

  private timeout({ kind, value, repeats }: Timeout): string {
    const word = kind === Length.IdleSetting ? "no activity for" : repeats ? "every" : "after";
    if (kind === Length.Milliseconds) return `${word} ${formatDuration(value * MS)}`;
    return `${word} ${kind === Length.Function ? this.function(value) : settingOf(this.tables, value)?.name}`;
  }

  private event({ bits, mask }: Trigger): string {
    const [kind, index] = [bits & 0xff, (bits >>> 8) & 0xff];
    const value = mask >>> 16 ? bits >>> 16 : undefined;
    const role = this.tables.roles.at(index)?.name;
    const byValue = (none: string, zero: string, other: string): string =>
      value === undefined ? none : value === 0 ? zero : other;
    const names: Record<number, string | undefined> = {
      [ChartEvent.Start]: value === undefined ? "" : CAUSES[value],
      [EventKind.Timer]: `timer ${index} fired`,
      [EventKind.Input]: `${role} ${byValue("changed", "deactivated", "activated")}`,
      [EventKind.Activity]: "activity",
      [EventKind.Setting]: `${this.tables.settings.at(index)?.name} changed`,
      [EventKind.Emergency]: "emergency stop",
      [EventKind.SleepRefused]:
        value === Refusal.NoWakeSource ? "deep sleep impossible" : undefined,
      [EventKind.Usb]: `USB host ${byValue("changed", "detached", "attached")}`,
      [EventKind.Analog]: `${role} measured`,
      [EventKind.Radio]: `radio ${byValue("changed", "stopped", "ready")}`,
      [EventKind.Received]: "frame received",
      [EventKind.Cell]: `cell ${index - Cell.User} written`,
    };
    return names[kind] ?? `event 0x${(bits >>> 0).toString(16)}`;
  }
}
