/** The compiler's errors, with what a TypeScript or C programmer should write instead. */
import type { DiagnosticMessage } from "assemblyscript/asc";
import { InputError, suggest } from "../errors.js";
import { isOwn, SDK, type Sources } from "./sources.js";

const NAME_A_CLASS = "Give it a class as its type: const limits: Limits = { low: 1 }.";

/** Each is tried on the message, followed by a newline and the source line. */
const HINTS: [RegExp, string][] = [
  [/^Not implemented: Iterators/, "Write for (let i = 0; i < table.length; i++)."],
  [/^Not implemented: Exceptions/, "Return a bool, or stop the policy with assert(condition)."],
  [/^Not implemented: union types/, "Keep a bool beside the value, or set a number aside."],
  [/^Not implemented: Const assertion/, "Leave `as const` out."],
  [/^Not implemented: Closures/, "Keep the value in a top-level variable."],
  [/^Not implemented: Interface|^Type '<object>' is not assignable/, NAME_A_CLASS],
  [/^Cannot find name '(any|unknown|undefined)'/, "Every value has one type, such as i32 or bool."],
  [/^Cannot find name '(set(Timeout|Interval)|delay)'/, "Start a Timer, and handle its event."],
  [/^Cannot find name 'u?int(8|16|32|64)?(_t)?'/, "Whole numbers are i32, u32, u8, i64 and so on."],
  [
    /^Type expected\.\n.*\bfunction\b/,
    "Give each parameter a type, and the function too: `: void`.",
  ],
  [/\n\s*import\s+(\{[^}]*)?\btype\b/, "Import a type like any other name, without `type`."],
  [/\n.*\b(async|await)\s/, "A policy never waits. Start a Timer, and handle its event."],
  [
    /^(Type argument expected|Type '.*' is not assignable to type '\(.*=>).*\n.*\.(on\w*|after|every|when|deepSleep)\(/,
    "Give a function's name, or an arrow function such as () => lamp.on().",
  ],
  [
    /^Property 'asTarget' does not exist/,
    "A transition leads to a state, a sleep path or a cascade.",
  ],
  [
    /^Type '.*' is not assignable to type '.*Trigger'/,
    "A transition waits for an event, such as button.tapped, input.activated or timer.fired.",
  ],
  [/^File '.*\.js\.ts' not found/, "Leave `.js` out of the import."],
  [/^File 'catnap.*' not found/, `The SDK is "${SDK}".`],
];

function wordsIn(text: string): string[] {
  return text.replace(/\/\*[^]*?\*\/|\/\/.*/g, "").match(/[A-Za-z_]\w*/g) ?? [];
}

function nearest(word: string, texts: string[]): string | undefined {
  const others = texts.flatMap(wordsIn).filter((other) => other !== word);
  const hint = suggest(word, others);
  return hint.startsWith("Did you mean") ? hint : undefined;
}

function spellingHint(sources: Sources, message: string, text: string): string | undefined {
  const exported = (sources.get(`~lib/${SDK}/index.ts`, "") ?? "").match(/\{.*\}/g) ?? [];
  const [, name] = /^Cannot find name '(\w+)'|$/.exec(message) ?? [];
  if (name && exported.flatMap(wordsIn).includes(name)) return `Import it from "${SDK}".`;
  if (name) return nearest(name, [...exported, text]);

  const [, member] = /has no exported member '(\w+)'/.exec(message) ?? [];
  if (member && message.includes(`'${SDK}'`)) return nearest(member, exported);

  const [, property, type] =
    /^Property '(\w+)' does not exist on type '.*?(\w+)'/.exec(message) ?? [];
  if (!property) return undefined;
  const body = new RegExp(`\\b(class|enum) ${type}\\b[^]*?\\n}`);
  return nearest(
    property,
    [...sources.read.values()].map((source) => body.exec(source ?? "")?.[0] ?? ""),
  );
}

/** The first error in the author's own files. One in a library is the policy's as a whole. */
export function explain(sources: Sources, errors: DiagnosticMessage[]): InputError {
  const own = errors.find(({ range }) => range && isOwn(range.source.normalizedPath));
  const cause = (own ?? errors[0]).message
    .replace(/^User-defined: "(.*)"$/, "$1")
    .replaceAll(/~lib\/(catnap-esp32\/assembly\/[\w/-]*\/(?=[A-Z]))?/g, "")
    .replace(/\.?$/, ".");
  if (!own?.range) return new InputError(cause, { file: sources.entry });

  const name = own.range.source.normalizedPath;
  const text = sources.get(name, sources.folder) ?? "";
  const line = text.slice(0, own.range.start).split("\n").length;
  const context = `${cause}\n${text.split("\n")[line - 1]}`;
  const hint =
    HINTS.find(([pattern]) => pattern.test(context))?.[1] ?? spellingHint(sources, cause, text);
  return new InputError(hint ? `${cause} ${hint}` : cause, { file: sources.shown(name), line });
}
