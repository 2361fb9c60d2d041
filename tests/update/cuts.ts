/**
 * Counts the flash operations of each change, then cuts the power in every one, in every way that
 * flash can tear, and again in each operation of the recovery.
 * A cut's name, such as "install 2:first-half 0:some-bits", says which operations were torn and how.
 */
import assert from "node:assert/strict";
import { loadPolicy } from "../../tools/build/index.js";
import type { PolicyImage } from "../../tools/image/index.js";
import { LinkError } from "../../tools/link/client.js";
import * as ask from "../../tools/link/operations.js";
import type { Firmware } from "../../tools/sim/chip/firmware.js";
import { type Tear, TEARS } from "../../tools/sim/chip/flash.js";
import { MS, SECOND } from "../../tools/text/units.js";
import { type Bench, boot, variant } from "./bench.js";

const SECOND_TEARS: Tear[] = ["first-half", "some-bits"];
const JOURNAL_ENTRIES = 256;

const tower = await loadPolicy("tower");
const [first, older, newer] = ["first", "older", "newer"].map((name) =>
  variant(tower, name, { size: 4200 }),
);
/** It traps as it starts: with no stack to speak of, its first call overflows. */
const faulty = variant(tower, "faulty", { valueStackBytes: 4 });

interface Change {
  /** Pushed and confirmed beforehand. */
  history: PolicyImage[];
  /** Pushed after those, and still on trial. */
  onTrial?: PolicyImage;
  /** Fills the journal, so that the next entry must erase a sector. */
  fullJournal?: boolean;
  act(bench: Bench): unknown;
  /** What may run after a cut, ending with what runs after none. */
  outcomes: PolicyImage[];
}

const install = {
  history: [first, older],
  act: (b: Bench) => b.push(newer),
  outcomes: [older, newer],
};
const overTrial = {
  history: [first],
  onTrial: older,
  act: (b: Bench) => b.push(newer),
  outcomes: [older, first, newer],
};
const confirm = {
  history: [older],
  onTrial: newer,
  act: (b: Bench) => b.world.runFor(31 * SECOND),
  outcomes: [newer],
};
const rollback = {
  history: [older, newer],
  act: (b: Bench) => b.link.run(ask.rollback(false)),
  outcomes: [newer, older],
};

export const CHANGES: Record<string, Change> = {
  "first-install": { ...install, history: [], outcomes: [tower, newer] },
  install,
  "install-over-trial": overTrial,
  "install-over-first-trial": { ...overTrial, history: [], outcomes: [older, newer] },
  confirm,
  rollback,
  "install-full-journal": { ...install, fullJournal: true },
  "install-over-trial-full-journal": { ...overTrial, fullJournal: true },
  "confirm-full-journal": { ...confirm, fullJournal: true },
  "rollback-full-journal": { ...rollback, fullJournal: true },
  // The boot after these cuts has flash of its own to write.
  fault: { history: [older], act: (b) => b.push(faulty), outcomes: [older] },
  "fault-over-trial": { ...overTrial, act: (b) => b.push(faulty), outcomes: [older, first] },
  watchdog: {
    history: [older],
    onTrial: newer,
    act: ({ device, world }) => (device.reset("task-watchdog"), world.runFor(SECOND)),
    outcomes: [newer, older],
  },
};

function attempt(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
  }
}

async function prepare({ history, onTrial, fullJournal }: Change, firmware?: Firmware) {
  const bench = await boot("xiao-c6-tower", { firmware });
  bench.link.run(ask.set("channel", 11));
  // A push, a confirmation and a rollback are an entry each.
  let entries = 2 * history.length + (onTrial ? 1 : 0);
  while (fullJournal && entries < JOURNAL_ENTRIES) {
    const isOdd = entries % 2 === 1;
    if (isOdd) bench.install(first);
    else bench.push(first);
    bench.link.run(ask.rollback(true));
    entries += isOdd ? 3 : 2;
  }
  for (const image of history) bench.install(image);
  if (onTrial) bench.push(onTrial);
  bench.world.runFor(200 * MS);
  return bench;
}

function operationsOf(bench: Bench, action: () => unknown) {
  const names: string[] = [];
  bench.flash.onOperation = (name) => names.push(name);
  attempt(action);
  bench.flash.onOperation = undefined;
  return names;
}

function runs(bench: Bench) {
  const { hash } = bench.status();
  const endsIn = ({ bytes }: PolicyImage) => Buffer.from(bytes.subarray(-32)).toString("hex");
  return [tower, first, older, newer].find((image) => endsIn(image).startsWith(hash));
}

/** Powers on, requires a whole policy and the settings, and tries again if the change was lost. */
function recover(bench: Bench, change: Change) {
  bench.powerCycle();
  if (bench.device.signals.chip === "off") return;
  const found = runs(bench);
  assert.ok(found && change.outcomes.includes(found), `${bench.status().policy} came up`);
  assert.equal(bench.setting("channel"), 11);
  if (bench.status().trial) {
    const confirmed = change.history.at(-1)?.name ?? "";
    assert.equal(bench.status().previous, confirmed, "the confirmed policy is still behind it");
  }
  const wanted = change.outcomes.at(-1);
  if (found !== wanted || bench.status().trial) {
    attempt(() => (found === wanted ? confirm.act(bench) : change.act(bench)));
    if (bench.device.signals.chip === "off") return;
  }
  bench.powerCycle();
  assert.equal(runs(bench)?.name, wanted?.name);
  bench.assertSound();
}

function cut(bench: Bench, at: number, tear: Tear, action: () => unknown) {
  bench.flash.cutPower(at, tear);
  attempt(action);
  assert.equal(bench.device.signals.chip, "off");
}

/** Makes every cut of one change, or `only` the named one. A failure's message starts with the name. */
export async function cutEverywhere(name: string, only?: string, firmware?: Firmware) {
  const change = CHANGES[name];
  const bench = await prepare(change, firmware);
  const { world } = bench;
  let cuts = 0;
  const named = (label: string, action: () => void) => {
    if (only && !`${only} `.startsWith(`${label} `)) return;
    cuts++;
    try {
      action();
    } catch (error) {
      if (!(error instanceof Error) || error.message.startsWith("CUT=")) throw error;
      throw new Error(`CUT="${label}": ${error.message}`, { cause: error });
    }
  };

  const start = world.snapshot();
  const operations = operationsOf(bench, () => change.act(bench));
  assert.equal(runs(bench), change.outcomes.at(-1));
  assert.equal(operations.includes("erase policy_log/0"), change.fullJournal ?? false);

  for (const at of operations.keys()) {
    for (const tear of Object.keys(TEARS) as Tear[]) {
      named(`${name} ${at}:${tear}`, () => {
        world.restore(start);
        cut(bench, at, tear, () => change.act(bench));
        const dark = world.snapshot();
        const recovery = operationsOf(bench, () => recover(bench, change));
        for (const again of recovery.keys()) {
          for (const secondTear of SECOND_TEARS) {
            named(`${name} ${at}:${tear} ${again}:${secondTear}`, () => {
              world.restore(dark);
              cut(bench, again, secondTear, () => recover(bench, change));
              recover(bench, change);
            });
          }
        }
      });
    }
  }
  return { cuts, operations };
}
