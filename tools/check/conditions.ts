/** The terms of a property: signals as scenarios expect them, the environment, and events. */
import type { Board } from "../board/board.js";
import { InputError, quote, suggest } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { fromExtensions } from "../scenario/extension.js";
import { SignalTable } from "../scenario/signal-table.js";
import type { Matcher, SignalValue } from "../scenario/signals.js";
import type { Words } from "../scenario/words.js";
import { parseVoltage } from "../text/units.js";
import { environmentOf, positionKey } from "./environment.js";

/** The name under which an event is a value, for the instant in which it happens. */
export const EVENT = "@event";
/** The name of a value that says whether the policy runs. */
export const POLICY_STATUS = "@status";
export type PolicyStatus = "booting" | "running" | "asleep";

export interface Term {
  name: string;
  test: Matcher;
}

export const RUNNING: Term = { name: POLICY_STATUS, test: (seen) => seen === "running" };
const STOPPED: Term = { name: POLICY_STATUS, test: (seen) => seen !== "running" };
const NOT_BOOTING: Term = { name: POLICY_STATUS, test: (seen) => seen !== "booting" };

/** True when all of the terms of any one of its lists are. */
export type Condition = Term[][];

/** A term that a scenario can expect. `value` is the first that would do. */
export interface Demand extends Term {
  value: string;
}

/** The words for events, each with the events that it stands for. */
function eventWords(): Map<string, string[]> {
  const added = fromExtensions(({ events }) => events).map(({ name }) => name);
  const single = ["press", "release", ...added, "emergency", "brownout"];
  return new Map([
    ["input", ["press", ...added]],
    ...single.map((name): [string, string[]] => [name, [name]]),
  ]);
}

/** A run has few different values, and some matchers are slow to parse them. */
function cached(test: Matcher): Matcher {
  const answers = new Map<SignalValue, boolean>();
  return (seen) => {
    let answer = answers.get(seen);
    if (answer === undefined) answers.set(seen, (answer = test(seen)));
    return answer;
  };
}

export class Conditions {
  private readonly table: SignalTable;
  private readonly positions: Map<string, SignalValue[]>;
  private readonly events = eventWords();

  constructor(
    private readonly image: PolicyImage,
    board: Board,
  ) {
    this.table = new SignalTable(board, [image]);
    this.positions = environmentOf(image, board).positions;
    // This word is the event, even on a board that has an input of that name.
    this.positions.delete("emergency");
  }

  /** A state's name as the policy spells it. */
  state(word: string): string {
    const { states } = this.image;
    const state = states.find((name) => name.toLowerCase() === word);
    if (state !== undefined) return state;
    throw new InputError(`the policy has no state ${quote(word)}. ${suggest(word, states)}`);
  }

  read(words: Words, withEvents: boolean): Condition {
    return words.list("or", () => {
      const terms = words.list("and", () => this.term(words, withEvents));
      // During a boot the signal still shows the state of the boot before.
      return terms.some(({ name }) => name === "state") ? [...terms, NOT_BOOTING] : terms;
    });
  }

  readDemands(words: Words): Demand[] {
    return words.list("and", () => this.signal(words.take("a signal"), words));
  }

  private term(words: Words, withEvents: boolean): Term {
    const name = words.take("a signal, an input or an event");
    if (name === "running") return RUNNING;
    if (name === "stopped") return STOPPED;
    const positions = this.positions.get(name);
    if (positions) return { name: positionKey(name), test: this.position(name, positions, words) };
    const events = this.events.get(name);
    if (events) {
      if (!withEvents)
        throw new InputError(`${quote(name)} is over in an instant. Begin with "after".`);
      return { name: EVENT, test: (seen) => events.includes(seen as string) };
    }
    if (!this.table.signals.has(name)) {
      const known = [this.table.signals, this.positions, this.events];
      const names = [...known.flatMap((map) => [...map.keys()]), "running", "stopped"];
      throw new InputError(
        `${quote(name)} is no signal, event or input that the search tries. ${suggest(name, names)}`,
      );
    }
    const negated = words.accept("not");
    const { test } = this.signal(name, words);
    return { name, test: negated ? (seen): boolean => !test(seen) : test };
  }

  private position(name: string, positions: SignalValue[], words: Words): Matcher {
    if (typeof positions[0] === "string") {
      const position = words.oneOf(positions as string[], `a position of ${name}`);
      return (seen) => seen === position;
    }
    const under = words.oneOf(["under", "over"], "a comparison") === "under";
    const millivolts = parseVoltage(words.quantity("a voltage"));
    return (seen) => (under ? (seen as number) < millivolts : (seen as number) > millivolts);
  }

  /** Values may be joined by `|`. */
  private signal(name: string, words: Words): Demand {
    this.table.get(name);
    let text = words.quantity("a value");
    if (text === "not")
      throw new InputError('what must hold cannot have "not". List its values, as in "a|b".');
    while (text.endsWith("|") || words.peek().startsWith("|")) text += words.quantity("a value");
    const choices = text.split("|");
    const shown = name === "state" ? choices.map((choice) => this.state(choice)) : choices;
    const matchers = choices.map((choice) => this.table.matcher(name, choice));
    return {
      name,
      value: shown[0],
      test: cached((seen) => matchers.some((test) => test(seen))),
    };
  }
}
