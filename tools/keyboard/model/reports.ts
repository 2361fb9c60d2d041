/** What the modelled tower knows of its keyboard, from the keyboard's reports. */
import { type Held, type Input, InputKind, type Report } from "./frames.js";

export interface KnownKeyboard {
  session: number;
  next: number;
  held: Held;
  presses: number;
  detents: number;
}

export const NOTHING_HELD: Held = { keys: [], stickX: 0, stickY: 0 };

export function newKeyboard(): KnownKeyboard {
  return { session: 0, next: 0, held: NOTHING_HELD, presses: 0, detents: 0 };
}

function after(held: Held, { kind, key, x, y }: Input): Held {
  const others = held.keys.filter((other) => other !== key);
  if (kind === InputKind.Press) return { ...held, keys: [...others, key] };
  if (kind === InputKind.Release) return { ...held, keys: others };
  return kind === InputKind.Stick ? { ...held, stickX: x, stickY: y } : held;
}

/** Takes what is new in a report, and calls `changed` after each step, so that no tap is hidden. */
export function accept(keyboard: KnownKeyboard, report: Report, changed: () => void): void {
  if (report.session !== keyboard.session || ((report.first - keyboard.next) | 0) > 0) {
    keyboard.session = report.session;
    keyboard.next = report.first;
  }
  const known = (keyboard.next - report.first) >>> 0;
  if (known > report.inputs.length) return;

  // A press that was given up on is made up for only if its key is still down.
  const fresh = report.inputs.slice(known);
  const isNew = (key: number): boolean => !keyboard.held.keys.includes(key);
  const over = fresh.filter(({ kind, key }) => kind === InputKind.Release && isNew(key));
  const held = [...report.inputs.slice(0, known), ...over].reduce(after, report.before);
  keyboard.presses += held.keys.filter(isNew).length;
  keyboard.held = held;
  changed();
  for (const input of fresh) {
    keyboard.held = after(keyboard.held, input);
    if (input.kind === InputKind.Press) keyboard.presses++;
    if (input.kind === InputKind.Wheel) keyboard.detents += input.y;
    changed();
  }
  keyboard.next = (report.first + report.inputs.length) >>> 0;
}
