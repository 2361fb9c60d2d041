/** Flash that the release wrote keeps its policies, settings and peers, as the commands show them. */
import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { test } from "node:test";
import { type Program, Project } from "../update/terminal.js";
import { fixture, image } from "./fixtures.js";

const TOWER_ADDRESS = "02:ca:70:00:00:02";

type Ask = (...args: string[]) => Promise<ReturnType<typeof summary>>;

/** What `--json` said, less what differs from run to run or has been added since. */
function summary({ policy, source, trial, previous, state, faults, peers, settings = [] }) {
  const values = Object.fromEntries(settings.map(({ name, value }) => [name, value]));
  return { policy, source, trial, previous, state, faults, peers, settings: values };
}

function projectWith(flashFile: string) {
  const project = new Project();
  copyFileSync(fixture("flash", flashFile), project.path("flash.json"));
  return project;
}

/** Runs `catnap device` on the project's flash file for as long as `use` takes. */
async function withDevice(
  project: Project,
  args: string[],
  use: (ask: Ask, device: Program) => Promise<void>,
) {
  const key = fixture("flash", "owner.pub");
  const device = project.start("device", ...args, "--flash", "flash.json", "--key", key, "-i");
  try {
    const [, port] = await device.says(/ on port (.+)\n/);
    await use(async (...command) => {
      const answer = await project.run(...command, "--json", "--port", port, "--wait", "1m");
      assert.equal(answer.status, 0, answer.stdout + answer.stderr);
      return summary(JSON.parse(answer.stdout));
    }, device);
  } finally {
    await device.stop();
  }
}

/**
 * A count of peers proves nothing, since `catnap device` pairs a blank chip with a modelled tower.
 * The tower nearby prints a key only if both devices still have the address and the radio key.
 */
async function assertKeyReachesTower(device: Program) {
  device.child.stdin!.write("tap finger.1.2\n");
  const giveUp = setTimeout(() => device.stop(), 20_000);
  await device
    .says(new RegExp(`${TOWER_ADDRESS} .*finger\\.1\\.2`))
    .finally(() => clearTimeout(giveUp));
}

const BUILT_IN = {
  "today's built-in policy": (name: string) => name,
  "the release's image built in": image,
};

for (const [firmware, builtIn] of Object.entries(BUILT_IN)) {
  test(`a keyboard keeps its pushed policy, settings and tower, with ${firmware}`, async () => {
    const project = projectWith("keyboard.flash.json");
    const args = ["leaf-s3-keyboard", "--policy", builtIn("keyboard"), "--nearby", "xiao-c6-tower"];
    // The first opening may convert the file, and the second reads what that wrote.
    for (let opening = 1; opening <= 2; opening++) {
      await withDevice(project, args, async (ask, device) => {
        assert.deepEqual(await ask("status"), {
          policy: "keyboard-eco",
          source: "slot A",
          trial: false,
          previous: null,
          state: "ACTIVE",
          faults: 0,
          peers: 1,
          settings: { idle: 90_000, drowsy: 420_000, stuck: 300_000, channel: 6, sleep: 7_200_000 },
        });
        await assertKeyReachesTower(device);
      });
    }
  });

  test(`a pulser keeps its trial, its settings and its way back, with ${firmware}`, async () => {
    const project = projectWith("pulser.flash.json");
    const args = ["xiao-c6-pulser", "--policy", builtIn("pulser")];
    const settings = {
      cycle: 1500,
      pulse: 250,
      intensity: 40,
      cutoff: 3300,
      countdown: 5000,
      session: 2_700_000,
      hold: 5000,
    };
    const onTrial = { policy: "second", source: "slot B", trial: true, previous: "first" };
    const rolledBack = { policy: "first", source: "slot A", trial: false, previous: null };
    const assertStatus = async (ask: Ask, expected: object) => {
      const { policy, source, trial, previous, faults, settings: stored } = await ask("status");
      assert.deepEqual({ policy, source, trial, previous }, expected);
      assert.deepEqual([faults, stored], [0, settings]);
    };

    await withDevice(project, args, (ask) => assertStatus(ask, onTrial));
    await withDevice(project, args, async (ask) => {
      await assertStatus(ask, onTrial);
      await ask("rollback");
    });
    await withDevice(project, args, (ask) => assertStatus(ask, rolledBack));
  });
}
