/** Scenario text to headers and steps, a line at a time, so that no scenario is ever held whole. */
import { InputError, quote, suggest } from "../errors.js";
import { formatDuration, parseInteger } from "../text/units.js";
import { parseCommand, verbs } from "./commands.js";
import { type Headers, lastsUntil, SCENARIO_FORMAT, SCENARIO_LIMITS, type Step } from "./steps.js";
import { limited, Words } from "./words.js";

const HEADERS = ["board", "policy", "clock", "format"];

/** Gives an error that has no place of its own the line that caused it. */
export function located(error: unknown, file: string, line?: number): unknown {
  if (!(error instanceof InputError) || error.place) return error;
  return new InputError(error.reason, { file, line });
}

function startsWithTime(words: Words): boolean {
  return /^[+\-.,\d]/.test(words.peek());
}

function refuseUntimed(word: string, hint: string): never {
  if (verbs().includes(word))
    throw new InputError(
      `a step starts with its time, as in "10s ${word} …" or "+200ms ${word} …".`,
    );
  if (/^(\/\/|;)/.test(word)) throw new InputError("a comment starts with #.");
  throw new InputError(`${quote(word)} is neither a time nor a header. ${hint}`);
}

function readHeader(words: Words, headers: Headers): string {
  const name = words.take("a header").replace(/:$/, "");
  if (name === "board" || name === "policy") {
    headers[name] = words.rest(`a ${name}`);
  } else if (name === "clock") {
    headers.clockUs = limited(words.duration("a time"), SCENARIO_LIMITS.clockUs, "the clock");
  } else if (name === "format") {
    const format = parseInteger(words.take("a number"));
    if (format !== SCENARIO_FORMAT) {
      throw new InputError(
        `this scenario has format ${format}, and this catnap reads format ${SCENARIO_FORMAT}.`,
      );
    }
  } else {
    refuseUntimed(name, suggest(name, HEADERS));
  }
  words.finish();
  return name;
}

/** The headers, and the line of each. */
export function parseHeaders(
  lines: Iterable<string>,
  file: string,
): { headers: Headers; lineOf: Map<string, number> } {
  const headers: Headers = {};
  const lineOf = new Map<string, number>();
  let line = 0;
  for (const text of lines) {
    line++;
    const words = new Words(text);
    if (words.done) continue;
    if (startsWithTime(words)) break;
    try {
      const name = readHeader(words, headers);
      if (lineOf.has(name))
        throw new InputError(`"${name}" was already given on line ${lineOf.get(name)}.`);
      lineOf.set(name, line);
    } catch (error) {
      throw located(error, file, line);
    }
  }
  return { headers, lineOf };
}

function readStep(words: Words, line: number, before: Step | undefined): Step {
  if (!startsWithTime(words)) {
    const word = words.peek();
    if (HEADERS.includes(word))
      throw new InputError(`the header "${word}" must come before the first step.`);
    refuseUntimed(word, 'A step starts with its time, as in "10s" or "+200ms".');
  }
  if (before?.command.kind === "end")
    throw new InputError(`this step comes after "end" on line ${before.line}.`);
  const fromUs = before?.atUs ?? 0;
  const atUs = words.time(fromUs);
  if (atUs < fromUs) {
    const times = `${formatDuration(atUs)} is before ${formatDuration(fromUs)} on line ${before?.line}`;
    throw new InputError(
      `time goes back: ${times}. Write +${formatDuration(atUs)} for a time after that step.`,
    );
  }
  const step = { atUs, command: parseCommand(words, atUs), line };
  if (lastsUntil(step) > SCENARIO_LIMITS.timeUs) {
    throw new InputError(
      `this step is past the limit of ${formatDuration(SCENARIO_LIMITS.timeUs)}.`,
    );
  }
  return step;
}

/** The steps. It passes over the headers, which are `parseHeaders`' to check. */
export function* parseSteps(lines: Iterable<string>, file: string): Generator<Step> {
  let step: Step | undefined;
  let line = 0;
  for (const text of lines) {
    line++;
    const words = new Words(text);
    if (words.done || (!step && !startsWithTime(words))) continue;
    try {
      step = readStep(words, line, step);
    } catch (error) {
      throw located(error, file, line);
    }
    yield step;
  }
}
