/** The properties that an author writes beside a policy, in a `.check` file. */
import type { Board } from "../board/board.js";
import { InputError } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { located } from "../scenario/parse.js";
import { Words } from "../scenario/words.js";
import { parseSetting } from "../image/settings.js";
import { readText } from "../text/read.js";
import { DAY, MS, parseInteger } from "../text/units.js";
import type { PropertyName } from "./breach.js";
import { type Condition, Conditions, type Demand } from "./conditions.js";
import { wakeCauses } from "./guards.js";

const PROPERTIES_FORMAT = 1;
const MAX_PROPERTIES_BYTES = 64 * 1024;
const MAX_RULES = 200;
/** For a rule that gives no time. Signals that change together do not change in one instant. */
const DEFAULT_GRACE_US = 2 * MS;

export interface Rule {
  /** As it was written. */
  text: string;
  /** A built-in rule has a name in place of a line. */
  line?: number;
  property?: PropertyName;
  /** `when` lasts as long as its condition does; `after` starts when its condition becomes true. */
  kind: "when" | "after";
  condition: Condition;
  demands: Demand[];
  /** How long the demands may wait: `for` or `within`. */
  graceUs: number;
  /** They must go on holding until this, or for so long. Else an `after` ends once they are met. */
  until?: Condition;
  forUs?: number;
  /** The demands no longer apply once this is true. */
  unless?: Condition;
}

export interface Properties {
  rules: Rule[];
  /** Values to search with, in place of the defaults. */
  settings: Map<string, number>;
  /** States that count as rest, whatever runs in them. */
  restsIn: string[];
  neverRests: boolean;
  /** Its motors may run on a flat battery. */
  ignoresBattery: boolean;
  /** What may end deep sleep, if the author says. */
  wakesOn?: string[];
  /** States that need something that the search does not do. */
  unreached: string[];
}

export function noProperties(): Properties {
  return {
    rules: [],
    settings: new Map(),
    restsIn: [],
    neverRests: false,
    ignoresBattery: false,
    unreached: [],
  };
}

function take(words: Words, ...phrase: string[]): void {
  for (const word of phrase) words.oneOf([word], "the next word");
}

/** The search has to wait out each of these times, in many runs. */
function time(words: Words): number {
  const us = words.duration("a time");
  if (us > DAY) throw new InputError("a property can wait for a day at most.");
  return us;
}

function readRule(
  words: Words,
  kind: Rule["kind"],
  conditions: Conditions,
): Omit<Rule, "text" | "line"> {
  const condition = conditions.read(words, kind === "after");
  let graceUs = kind === "when" && words.accept("for") ? time(words) : 0;
  if (!words.accept(":")) {
    words.finish("and", ":", ...(kind === "when" ? ["for"] : []));
    throw new InputError('expected a colon and what must hold, as in ": motor_a 0".');
  }
  const demands = conditions.readDemands(words);
  if (kind === "when") {
    words.finish("and");
    return { kind, condition, demands, graceUs: graceUs || DEFAULT_GRACE_US };
  }
  if (words.accept("within")) graceUs = time(words);
  const forUs = words.accept("for") ? time(words) : undefined;
  const until = words.accept("until") ? conditions.read(words, true) : undefined;
  const unless = words.accept("unless") ? conditions.read(words, true) : undefined;
  words.finish("and", "within", "for", "until", "unless");
  if (graceUs === 0 && !forUs && !until)
    throw new InputError('"after" needs an end, such as "within 1s" or "until chip deep-sleep".');
  return { kind, condition, demands, graceUs: graceUs || DEFAULT_GRACE_US, forUs, until, unless };
}

export function readProperties(file: string, image: PolicyImage, board: Board): Properties {
  const lines = readText(file, "properties file", MAX_PROPERTIES_BYTES).split("\n");
  const properties = noProperties();
  const conditions = new Conditions(image, board);

  function readLine(source: string, line: number): void {
    const words = new Words(source.replaceAll(":", " : "));
    if (words.done) return;
    const states = (): string[] => words.list("or", () => conditions.state(words.take("a state")));
    const addRule = (kind: Rule["kind"]): void => {
      if (properties.rules.length === MAX_RULES)
        throw new InputError(`this is over the limit of ${MAX_RULES} properties.`);
      const text = source
        .replace(/\s#(\s.*)?$/, "")
        .trim()
        .replace(/\s+/g, " ");
      properties.rules.push({ text, line, ...readRule(words, kind, conditions) });
    };
    const readers: Record<string, () => void> = {
      when: () => addRule("when"),
      after: () => addRule("after"),
      wakes() {
        take(words, "only", "on");
        const causes = [...wakeCauses().keys()];
        properties.wakesOn = words.list("or", () => words.oneOf(causes, "a cause of waking"));
      },
      rests() {
        take(words, "in");
        properties.restsIn.push(...states());
      },
      never() {
        take(words, "rests");
        properties.neverRests = true;
      },
      ignores() {
        take(words, "battery");
        properties.ignoresBattery = true;
      },
      unreached: () => properties.unreached.push(...states()),
      set() {
        const given = words.take("a setting");
        const { name, value } = parseSetting(image.settings, given, words.rest("a value"));
        properties.settings.set(name, value);
      },
      format() {
        if (parseInteger(words.take("a number")) !== PROPERTIES_FORMAT)
          throw new InputError(`this catnap reads only format ${PROPERTIES_FORMAT} of properties.`);
      },
    };
    readers[words.oneOf(Object.keys(readers), "a way to begin a property")]();
    words.finish();
  }

  lines.forEach((source, index) => {
    try {
      readLine(source, index + 1);
    } catch (error) {
      throw located(error, file, index + 1);
    }
  });
  return properties;
}
