/** `npm run bench [-- --json | --profile]`: what the shim, wasm3 and the shipped policies cost. */
import assert from "node:assert/strict";
import { requirePackages } from "../scripts/system.js";
import { type Device, shippedDevices } from "../tests/c/devices.js";
import { CHIP_NAMES } from "../tools/chips/index.js";
import { QEMU, type Span, total } from "./count.js";
import { countDay, heapDuringSwap, measureMemory, measurePaths, wakeupsInDay } from "./measure.js";
import { buildBaseline, buildCatnap, sizeOf } from "./programs.js";
import { benchCommand, printProfile, printReport, reportMisses, TARGETS } from "./report.js";

const options = benchCommand("bench")
  .option("--profile", "also list the functions that each count comes from")
  .parse()
  .opts<{ json?: boolean; profile?: boolean }>();

requirePackages({
  "gcc-riscv64-unknown-elf": "riscv64-unknown-elf-gcc",
  "picolibc-riscv64-unknown-elf": null,
  "qemu-user": QEMU,
});

const profiles = new Map<string, Span>();

function counted(title: string, span: Span): number {
  profiles.set(title, span);
  return total(span);
}

type Figures = Record<string, number>;

async function measurePolicy(device: Device, program: string): Promise<Figures> {
  const { name, module } = device.image;
  const { load, record, query, wake } = await measurePaths(program, device);
  const { heap, stack } = await measureMemory(program, device);
  const deep = await measureMemory(await buildCatnap(device.board.chip, false), device);
  const { flash, staticRam } = await sizeOf(program);
  return {
    record_instructions: total(record),
    query_instructions: total(query),
    ...(wake && { wake_instructions: counted(`${name}: wake`, wake) }),
    load_instructions: counted(`${name}: load`, load),
    heap_bytes: heap,
    flash_bytes: flash,
    policy_bytes: module.length,
    static_ram_bytes: staticRam,
    swap_heap_bytes: await heapDuringSwap(program, device),
    stack_bytes: stack,
    stack_bytes_no_tail_calls: deep.stack,
    wakeups_per_day: await wakeupsInDay(program, device),
  };
}

const devices = await shippedDevices();
const programs = Object.fromEntries(
  await Promise.all(CHIP_NAMES.map(async (chip) => [chip, await buildCatnap(chip)] as const)),
);
const keyboard = devices.find(({ image }) => image.name === "keyboard");
assert.ok(keyboard);
const [day, signalledDay, pollingDay] = await Promise.all([
  countDay(programs[keyboard.board.chip], keyboard.setUp),
  ...[false, true].map(async (polling) => countDay(await buildBaseline(polling), [])),
]);
assert.ok(day.transitions > 0);

const baselines: Record<string, Figures> = {};
for (const [name, { span, wakeups, transitions, visit }] of Object.entries({
  signalled: signalledDay,
  polling: pollingDay,
})) {
  assert.equal(transitions, day.transitions, `the ${name} baseline went through other states`);
  // Only the baselines are given this back, so any error is in their favour.
  span.set("(returning instead of blocking)", -visit * wakeups);
  baselines[name] = { day_instructions: counted(`${name}: day`, span), wakeups_per_day: wakeups };
}

const policies: Record<string, Figures> = Object.fromEntries(
  await Promise.all(
    devices.map(async (device) => [
      device.image.name,
      await measurePolicy(device, programs[device.board.chip]),
    ]),
  ),
);
policies.keyboard.day_instructions = counted("keyboard: day", day.span);

const worst: Figures = {};
for (const [key, value] of Object.values(policies).flatMap((figures) => Object.entries(figures))) {
  worst[key] = Math.max(worst[key] ?? 0, value);
}
const missed = Object.keys(TARGETS).filter((key) => !(worst[key] <= TARGETS[key]));

if (options.json) console.log(JSON.stringify({ ...worst, missed, policies, baselines }));
else printReport({ ...policies, ...baselines });
if (options.profile) printProfile(profiles);
reportMisses(missed);
