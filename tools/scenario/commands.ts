/** The grammar of a step, after its time. Whether the board has what it names is checked later. */
import { InputError, quote, suggest } from "../errors.js";
import { formatDuration, parseInteger, parsePercent, parseVoltage } from "../text/units.js";
import { type Command, SCENARIO_LIMITS as LIMITS, USB_STEPS } from "./steps.js";
import type { Words } from "./words.js";

function within(value: number, min: number, max: number, what: string): number {
  if (value >= min && value <= max) return value;
  throw new InputError(`${what} ranges from ${min} to ${max}; found ${value}.`);
}

function count(words: Words, what: string, min: number, max: number): number {
  return within(parseInteger(words.take(what)), min, max, what);
}

function length(words: Words, what: string, maxUs: number = LIMITS.timeUs): number {
  const us = words.duration(what);
  if (us === 0) throw new InputError(`${what} must be longer than 0.`);
  if (us > maxUs) throw new InputError(`${what} is over the limit of ${formatDuration(maxUs)}.`);
  return us;
}

function onOrOff(words: Words): boolean {
  return words.oneOf(["on", "off"], "a switch position") === "on";
}

function bounce(words: Words, ...alternatives: string[]): number | undefined {
  if (words.accept("bouncing")) {
    const us = words.duration("how long it bounces");
    if (us <= LIMITS.bounceUs) return us || undefined;
    throw new InputError(`a bounce is over the limit of ${formatDuration(LIMITS.bounceUs)}.`);
  }
  words.finish(...alternatives, "bouncing");
  return undefined;
}

function tap(words: Words): Command {
  const input = words.take("an input");
  const held = (): number | undefined => (words.accept("for") ? length(words, "a tap") : undefined);
  const forUs = held();
  const bounceUs = bounce(words, "for");
  return { kind: "tap", input, forUs: forUs ?? held(), bounceUs };
}

function analog(words: Words, role: string): Command {
  const millivolts = parseVoltage(words.quantity("a voltage"));
  within(millivolts / 1000, 0, LIMITS.millivolts / 1000, "a voltage");
  return { kind: "analog", role, millivolts };
}

function deflection(words: Words): number {
  return within(
    parsePercent(words.quantity("a deflection").replace(/,$/, "")),
    -100,
    100,
    "a deflection",
  );
}

function tower(words: Words): Command {
  const what = words.oneOf(
    ["layer", "caps", "drop", "away", "back"],
    "something that the tower does",
  );
  if (what === "layer") return { kind: "tower-layer", layer: count(words, "a layer", 0, 254) };
  if (what === "caps") return { kind: "tower-caps", on: onOrOff(words) };
  if (what === "drop")
    return { kind: "tower-drop", frames: count(words, "a number of frames", 0, 1e9) };
  return { kind: "tower-reach", near: what === "back" };
}

function until(words: Words, atUs: number): number | undefined {
  if (words.accept("for")) return atUs + length(words, "an expectation");
  if (!words.accept("until")) {
    words.finish("until", "for");
    return undefined;
  }
  const untilUs = words.time(atUs);
  if (untilUs >= atUs) return untilUs;
  const times = `until ${formatDuration(untilUs)} is before this step's time, ${formatDuration(atUs)}`;
  throw new InputError(
    `${times}. It counts from power-on; write "for ${formatDuration(untilUs)}" for a length.`,
  );
}

function expectation(words: Words, atUs: number): Command {
  const logged = !words.accept("no");
  const signal = logged ? words.take("a signal") : words.oneOf(["log"], 'a word that follows "no"');
  if (signal === "log") return { kind: "expect-log", text: words.rest("some text"), logged };
  if (words.accept("blinks")) {
    const periodUs = length(words, "a period");
    const untilUs = until(words, atUs);
    if (untilUs === undefined) throw new InputError('"blinks" needs an end, such as "until 1m".');
    return { kind: "expect-blinks", signal, periodUs, untilUs };
  }
  let value = words.quantity("a value");
  while (value.endsWith(",") || words.peek().startsWith(",")) value += words.take("a key");
  if (/^[a-z]+$/.test(value) && /^\d/.test(words.peek())) {
    throw new InputError(
      `did not expect a time after ${quote(value)}. ${suggest(value, ["blinks", "until"])}`,
    );
  }
  return { kind: "expect", signal, value, untilUs: until(words, atUs) };
}

const GRAMMAR: Record<string, (words: Words, atUs: number) => Command> = {
  press: (words) => ({ kind: "press", input: words.take("an input"), bounceUs: bounce(words) }),
  release: (words) => ({ kind: "release", input: words.take("an input"), bounceUs: bounce(words) }),
  tap,
  type: (words) => {
    words.oneOf(["for"], 'the word that follows "type"');
    return { kind: "type", forUs: length(words, "the typing") };
  },
  scroll: (words) => ({
    kind: "scroll",
    detents: count(words, "a number of detents", -LIMITS.detents, LIMITS.detents),
  }),
  mouse: (words) => ({ kind: "mouse", x: deflection(words), y: deflection(words) }),
  battery: (words) => analog(words, "battery"),
  analog: (words) => analog(words, words.take("an analog input")),
  usb: (words) => ({
    kind: "usb",
    state: words.oneOf(USB_STEPS, "something that USB does"),
  }),
  power: (words) => ({ kind: "power", on: onOrOff(words) }),
  reset: (words) => ({
    kind: "reset",
    by: words.done ? "pin" : words.oneOf(["pin", "brownout", "watchdog"], "a kind of reset"),
  }),
  tower,
  emergency: () => ({ kind: "emergency" }),
  set: (words) => ({
    kind: "set",
    name: words.take("a setting"),
    value: words.rest("a value").normalize("NFKC"),
  }),
  push: (words) => ({ kind: "push", policy: words.rest("a policy") }),
  expect: expectation,
  end: () => ({ kind: "end" }),
};

export const VERBS = Object.keys(GRAMMAR);

export function parseCommand(words: Words, atUs: number): Command {
  const command = GRAMMAR[words.oneOf(VERBS, "a step")](words, atUs);
  words.finish();
  return command;
}
