/** The modules of tests/policies, pushed to a device that has a good policy to go back to. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { assemble } from "../../tools/build/assemble.js";
import { loadPolicy } from "../../tools/build/index.js";
import * as ask from "../../tools/link/operations.js";
import { WIRED } from "../../tools/link/simulated.js";
import { packagePath } from "../../tools/root.js";
import { SECOND } from "../../tools/text/units.js";
import { boot, OWNER, variant, watchPulses } from "./bench.js";

interface Fate {
  /** The build refuses it, so it is wrapped and signed as it is, as another tool might. */
  unbuilt?: true;
  /** The device never starts it. */
  refused?: true;
  reason: RegExp;
}

const FATES: Record<string, Fate> = {
  "both-sides-on": { reason: /both sides/ },
  "deep-recursion": { unbuilt: true, reason: /stack overflow/ },
  "endless-loop": { reason: /fuel/ },
  "motor-left-on": { reason: /stayed on past the board's limit/ },
  "no-wake-source": { reason: /wake source/ },
  "out-of-bounds": { reason: /out of bounds/ },
  "start-drives-motor": { unbuilt: true, refused: true, reason: /has a start function/ },
  "timer-storm": { reason: /floods the host/ },
  "too-much-memory": { unbuilt: true, refused: true, reason: /too much memory/ },
  "unknown-import": { unbuilt: true, refused: true, reason: /unknown import/ },
};

const folder = packagePath("tests", "policies");
const pulser = await loadPolicy("pulser");

async function imageOf(name: string, { unbuilt }: Fate) {
  const file = `${folder}/${name}.wat`;
  if (!unbuilt) return loadPolicy(file);
  return variant(pulser, name, { module: assemble(readFileSync(file, "utf8"), file) });
}

test("every bad policy has a fate here", () => {
  const names = readdirSync(folder).filter((name) => name.endsWith(".wat"));
  assert.deepEqual(names.map((name) => name.slice(0, -4)).sort(), Object.keys(FATES));
});

for (const [name, fate] of Object.entries(FATES)) {
  test(`${name} is ${fate.refused ? "refused" : "stopped"} by the device`, async () => {
    const image = await imageOf(name, fate);
    const bench = await boot("xiao-c6-pulser");
    const { device, world, link } = bench;
    bench.install(variant(pulser, "good"));
    const pulses = watchPulses(bench);
    const written = bench.flash.state.operations;
    const faults: { pulses: number; motors: unknown[] }[] = [];
    device.on("fault", () => {
      faults.push({
        pulses: pulses.length,
        motors: [device.signals.motor_a, device.signals.motor_b],
      });
    });

    if (fate.refused) {
      assert.throws(() => bench.push(image), fate.reason);
      assert.deepEqual([bench.flash.state.operations, faults], [written, []]);
    } else {
      link.start(WIRED, ask.push(image.bytes, OWNER), () => undefined);
      world.runFor(15 * SECOND);
      assert.match(bench.log.join("\n"), fate.reason);
      // One fault, with the motors off at once and from then on.
      assert.deepEqual(faults, [{ pulses: pulses.length, motors: [0, 0] }]);
      bench.tap("button");
    }

    const before = pulses.length;
    world.runFor(3 * SECOND);
    assert.ok(pulses.length >= before + 4, "the good policy works");
    assert.equal(device.signals.policy, "good");
    bench.powerCycle();
    assert.equal(bench.status().policy, "good");
    bench.assertSound();
  });
}
