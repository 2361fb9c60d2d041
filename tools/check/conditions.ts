/** The terms of a property: signals as scenarios expect them, the surroundings, and events. */
import type { Board } from "../board/board.js";
import { InputError, quote, suggest } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { type Matcher, type SignalValue, Vocabulary } from "../scenario/signals.js";
import type { Words } from "../scenario/words.js";
import { parseVoltage } from "../text/units.js";
import { type EventName, lever, STOP, surroundingsOf } from "./surroundings.js";

/** The name under which an event is a value, for the instant in which it happens. */
export const EVENT = "@event";
/** The name of a value that says whether the policy runs. */
export const LIFE = "@life";
export type Life = "booting" | "running" | "asleep";

export interface Term {
  name: string;
  test: Matcher;
}

export const RUNNING: Term = { name: LIFE, test: (seen) => seen === "running" };
const STOPPED: Term = { name: LIFE, test: (seen) => seen !== "running" };
const NOT_BOOTING: Term = { name: LIFE, test: (seen) => seen !== "booting" };

/** True when all of the terms of any one of its lists are. */
export type Condition = Term[][];

/** A term that a scenario can expect. `value` is the first that would do. */
export interface Demand extends Term {
  value: string;
}

const EVENTS: Record<string, EventName[]> = {
  input: ["press", "scroll", "move"],
  press: ["press"],
  release: ["release"],
  scroll: ["scroll"],
  move: ["move"],
  emergency: ["emergency"],
  brownout: ["brownout"],
};

const POSITIONS = [
  ["up", "down"],
  ["detached", "attached"],
  ["back", "away"],
];

/** A run meets few values, and some matchers parse theirs. */
function remembering(test: Matcher): Matcher {
  const answers = new Map<SignalValue, boolean>();
  return (seen) => {
    let answer = answers.get(seen);
    if (answer === undefined) answers.set(seen, (answer = test(seen)));
    return answer;
  };
}

export class Conditions {
  private readonly vocabulary: Vocabulary;
  private readonly levers: Map<string, SignalValue>;

  constructor(
    private readonly image: PolicyImage,
    board: Board,
  ) {
    this.vocabulary = new Vocabulary(board);
    this.levers = surroundingsOf(image, board).levers;
    this.levers.delete(STOP);
  }

  /** A state's name as the policy spells it. */
  state(word: string): string {
    const { states } = this.image;
    const state = states.find((name) => name.toLowerCase() === word);
    if (state !== undefined) return state;
    throw new InputError(`the policy has no state ${quote(word)}. ${suggest(word, states)}`);
  }

  read(words: Words, withEvents: boolean): Condition {
    const condition: Condition = [];
    do {
      const terms = [this.term(words, withEvents)];
      while (words.accept("and")) terms.push(this.term(words, withEvents));
      // During a boot the signal still shows the state of the boot before.
      if (terms.some(({ name }) => name === "state")) terms.push(NOT_BOOTING);
      condition.push(terms);
    } while (words.accept("or"));
    return condition;
  }

  readDemands(words: Words): Demand[] {
    const demands = [this.signal(words.take("a signal"), words)];
    while (words.accept("and")) demands.push(this.signal(words.take("a signal"), words));
    return demands;
  }

  private term(words: Words, withEvents: boolean): Term {
    const name = words.take("a signal, an input or an event");
    if (name === "running") return RUNNING;
    if (name === "stopped") return STOPPED;
    const start = this.levers.get(lever(name));
    if (start !== undefined) return { name: lever(name), test: this.position(name, start, words) };
    if (Object.hasOwn(EVENTS, name)) {
      if (!withEvents)
        throw new InputError(`${quote(name)} is over in an instant. Begin with "after".`);
      return { name: EVENT, test: (seen) => EVENTS[name].includes(seen as EventName) };
    }
    if (!this.vocabulary.kinds.has(name)) {
      const levers = [...this.levers.keys()].map((key) => key.slice(1));
      const names = [
        ...this.vocabulary.kinds.keys(),
        ...levers,
        ...Object.keys(EVENTS),
        "running",
        "stopped",
      ];
      throw new InputError(
        `${quote(name)} is no signal, event or input that the search tries. ${suggest(name, names)}`,
      );
    }
    const negated = words.accept("not");
    const { test } = this.signal(name, words);
    return { name, test: negated ? (seen): boolean => !test(seen) : test };
  }

  private position(name: string, start: SignalValue, words: Words): Matcher {
    const positions = POSITIONS.find(([first]) => first === start);
    if (positions) {
      const position = words.oneOf(positions, `a position of ${name}`);
      return (seen) => seen === position;
    }
    const under = words.oneOf(["under", "over"], "a comparison") === "under";
    const millivolts = parseVoltage(words.quantity("a voltage"));
    return (seen) => (under ? (seen as number) < millivolts : (seen as number) > millivolts);
  }

  /** Values may be joined by `|`. */
  private signal(name: string, words: Words): Demand {
    this.vocabulary.kindOf(name);
    let text = words.quantity("a value");
    if (text === "not")
      throw new InputError('what must hold cannot have "not". List its values, as in "a|b".');
    while (text.endsWith("|") || words.peek().startsWith("|")) text += words.quantity("a value");
    const choices = text.split("|");
    const shown = name === "state" ? choices.map((choice) => this.state(choice)) : choices;
    const matchers = choices.map((choice) => this.vocabulary.matcher(name, choice));
    return {
      name,
      value: shown[0],
      test: remembering((seen) => matchers.some((test) => test(seen))),
    };
  }
}
