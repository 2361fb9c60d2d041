/** The measurements. Each makes sure that what it counts really happened. */
import assert from "node:assert/strict";
import { RoleKind } from "../tools/abi/constants.js";
import { rolesOf } from "../tools/board/board.js";
import { push } from "../tools/link/operations.js";
import { SIMULATION_SIGNER } from "../tools/link/signer.js";
import { type Device, randomUse } from "../tests/c/devices.js";
import { BOOT, Driven } from "../tests/c/driven.js";
import { count, QEMU, type Span, total } from "./count.js";
import { DAY_US, officeInputs, restOfDay } from "./day.js";

const MINUTE_US = 60e6;
const QUERIES = 6;
const STACK_SEEDS = 6;

interface Meters {
  state: number;
  transitions: number;
  wakeups: number;
  heap: number;
  stack: number;
}

async function metersAfter(firmware: Driven, commands: string[]): Promise<Meters> {
  const said = await firmware.do([...commands, "meters"]);
  return JSON.parse(said[said.length - 1].slice("meters ".length)) as Meters;
}

export interface Paths {
  load: Span;
  record: Span;
  query: Span;
  /** Only for a policy that has a DROWSY state. */
  wake?: Span;
}

export async function measurePaths(program: string, { image, setUp }: Device): Promise<Paths> {
  const drowsy = image.states.indexOf("DROWSY");
  const [load, , record, ...rest] = await count(program, async (firmware) => {
    await firmware.do([...setUp, `boot ${BOOT.powerOn}`, "mark", "wait 10000", "mark"]);
    await firmware.do(["activity", "wait 0", "mark", "query"]);
    if (drowsy < 0) return;
    assert.equal((await metersAfter(firmware, [`wait ${11 * MINUTE_US}`])).state, drowsy);
    const woken = await metersAfter(firmware, ["mark", "mark-next-change", "activity", "wait 0"]);
    assert.equal(image.states[woken.state], "ACTIVE");
  });
  const [query] = rest.slice(0, QUERIES).sort((a, b) => total(b) - total(a));
  return { load, record, query, wake: rest[QUERIES + 1] };
}

/**
 * From power-on; the program must stay out of deep sleep. Where a real task would block, the fake
 * has its function return, and calls it again later. That costs `visit` each time, and a chip nothing.
 */
export async function countDay(
  program: string,
  setUp: string[],
): Promise<Meters & { span: Span; visit: number }> {
  let meters: Meters | undefined;
  const [span, visit] = await count(program, async (firmware) => {
    const day = restOfDay(officeInputs(), 0);
    meters = await metersAfter(firmware, [...setUp, `boot ${BOOT.powerOn}`, ...day]);
    assert.equal(firmware.lines.length, 1, "the firmware halted");
    await firmware.do(["mark", "visit", "wait 0"]);
  });
  assert.ok(meters);
  span.delete("catnap_power_state");
  return { ...meters, span, visit: total(visit) };
}

/** Through deep sleeps too. A keyboard gets the office day; anything else is left alone. */
export async function wakeupsInDay(program: string, { board, setUp }: Device): Promise<number> {
  const inputs = rolesOf(board, RoleKind.Drive).length > 0 ? officeInputs() : [];
  let wakeups = 0;
  let boot: string = BOOT.powerOn;
  for (let bootUs = 0; bootUs < DAY_US;) {
    const firmware = new Driven(QEMU, [program]);
    const commands = [...setUp, `boot ${boot}`, ...restOfDay(inputs, bootUs), "wait 0"];
    wakeups += (await metersAfter(firmware, commands)).wakeups;
    const halt = (await firmware.end()).find((line) => line.startsWith("halted"));
    if (!halt) break;
    const [upUs, sleepUs] = halt.split(" ").slice(1).map(Number);
    const inputUs = inputs.find((us) => us > bootUs + upUs) ?? Infinity;
    bootUs = Math.min(inputUs, sleepUs > 0 ? bootUs + upUs + sleepUs : Infinity);
    boot = bootUs === inputUs ? BOOT.pin : BOOT.timer;
  }
  return wakeups;
}

/** The worst of several runs of random use. */
export async function measureMemory(
  program: string,
  { board, setUp }: Device,
): Promise<{ heap: number; stack: number }> {
  const worst = { heap: 0, stack: 0 };
  for (let seed = 1; seed <= STACK_SEEDS; seed++) {
    const firmware = new Driven(QEMU, [program]);
    const use = [...setUp, `boot ${BOOT.powerOn}`, ...randomUse(board, seed, 40)];
    const { heap, stack } = await metersAfter(firmware, use);
    await firmware.end();
    worst.heap = Math.max(worst.heap, heap);
    worst.stack = Math.max(worst.stack, stack);
  }
  return worst;
}

/** The policy is pushed over itself, by the real update path. */
export async function heapDuringSwap(program: string, { image, setUp }: Device): Promise<number> {
  const firmware = new Driven(QEMU, [program]);
  try {
    await firmware.do([...setUp, "usb 1", `boot ${BOOT.powerOn}`]);
    assert.equal((await firmware.talk(push(image.bytes, SIMULATION_SIGNER))).policy, image.name);
    return (await metersAfter(firmware, [])).heap;
  } finally {
    await firmware.end();
  }
}
