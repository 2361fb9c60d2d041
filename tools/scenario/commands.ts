/** The grammar of a step, after its time. Whether the board has what it names is checked later. */
import { InputError, quote, suggest } from "../errors.js";
import { formatDuration, parseVoltage } from "../text/units.js";
import { fromExtensions } from "./extension.js";
import { type Command, SCENARIO_LIMITS as LIMITS, USB_STEPS } from "./steps.js";
import { limited, within, type Words } from "./words.js";

function bounce(words: Words, ...alternatives: string[]): number | undefined {
  if (words.accept("bouncing"))
    return limited(words.duration("how long it bounces"), LIMITS.bounceUs, "a bounce") || undefined;
  words.finish(...alternatives, "bouncing");
  return undefined;
}

function tap(words: Words): Command {
  const input = words.take("an input");
  const held = (): number | undefined => (words.accept("for") ? words.length("a tap") : undefined);
  const forUs = held();
  const bounceUs = bounce(words, "for");
  return { kind: "tap", input, forUs: forUs ?? held(), bounceUs };
}

function analog(words: Words, role: string): Command {
  const millivolts = parseVoltage(words.quantity("a voltage"));
  within(millivolts / 1000, 0, LIMITS.millivolts / 1000, "a voltage");
  return { kind: "analog", role, millivolts };
}

function until(words: Words, atUs: number): number | undefined {
  if (words.accept("for")) return atUs + words.length("an expectation");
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
    const periodUs = words.length("a period");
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

type Parser = (words: Words, atUs: number) => Command;

const BUILT_IN: Record<string, Parser> = {
  press: (words) => ({ kind: "press", input: words.take("an input"), bounceUs: bounce(words) }),
  release: (words) => ({ kind: "release", input: words.take("an input"), bounceUs: bounce(words) }),
  tap,
  battery: (words) => analog(words, "battery"),
  analog: (words) => analog(words, words.take("an analog input")),
  usb: (words) => ({ kind: "usb", state: words.oneOf(USB_STEPS, "something that USB does") }),
  power: (words) => ({ kind: "power", on: words.onOrOff() }),
  reset: (words) => ({
    kind: "reset",
    by: words.done ? "pin" : words.oneOf(["pin", "brownout", "watchdog"], "a kind of reset"),
  }),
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

let grammar: { parsers: Map<string, Parser>; verbs: string[] } | undefined;

/** The built-in steps and those of the extensions. It is made once, as a scenario may be long. */
function wholeGrammar(): NonNullable<typeof grammar> {
  if (grammar) return grammar;
  const added = fromExtensions(({ steps }) => steps);
  const parsers = new Map<string, Parser>();
  for (const [verb, parser] of Object.entries(BUILT_IN)) {
    parsers.set(verb, parser);
    for (const step of added) if (step.after === verb) parsers.set(step.verb, step.parse);
  }
  return (grammar = { parsers, verbs: [...parsers.keys()] });
}

export function verbs(): string[] {
  return wholeGrammar().verbs;
}

export function parseCommand(words: Words, atUs: number): Command {
  const parse = wholeGrammar().parsers.get(words.oneOf(verbs(), "a step")) as Parser;
  const command = parse(words, atUs);
  words.finish();
  return command;
}
