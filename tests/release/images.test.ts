/** The images that the release built still open, run and can be pushed. */
import assert from "node:assert/strict";
import { copyFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { build, simulate } from "../../tools/index.js";
import { scratchFolder } from "../scratch.js";
import { assertCleanRun, fixture, image } from "./fixtures.js";

const scenarios = (...names: string[]) =>
  names.map((name) => fixture("scenarios", `${name}.scenario`));

const folder = scratchFolder();

const IMAGES = [
  {
    file: "keyboard",
    board: "leaf-s3-keyboard",
    states: "ACTIVE IDLE DROWSY",
    roles: "finger",
    defaults: { idle: 180_000, drowsy: 600_000, stuck: 300_000, channel: 1 },
    scenarios: scenarios("keyboard-cascade", "keyboard-feedback"),
    stateAfterPush: "ACTIVE",
  },
  {
    file: "keyboard-eco",
    board: "leaf-s3-keyboard",
    states: "ACTIVE IDLE DROWSY SLEEP",
    roles: "finger",
    defaults: { idle: 180_000, drowsy: 600_000, stuck: 300_000, channel: 1, sleep: 1_800_000 },
    scenarios: scenarios("eco-sleep-and-wake", "eco-usb-host"),
    stateAfterPush: "ACTIVE",
  },
  {
    file: "pulser",
    board: "xiao-c6-pulser",
    states: "STARTING SESSION COUNTDOWN FINISHED LOW_BATTERY WAIT_RELEASE SLEEP",
    roles: "motor_a motor_b battery light status_led button",
    defaults: {
      cycle: 1000,
      pulse: 250,
      intensity: 65,
      cutoff: 3200,
      countdown: 5000,
      session: 1_200_000,
      hold: 5000,
    },
    scenarios: scenarios(
      "pulser-countdown",
      "pulser-low-battery",
      "pulser-settings",
      "pulser-waking-press",
    ),
    stateAfterPush: "SESSION",
  },
  {
    file: "sensor",
    board: "xiao-c6-sensor",
    states: "REPORTING SLEEP",
    roles: "contact battery probe",
    defaults: { interval: 300_000, channel: 1 },
    scenarios: scenarios("sensor-reports", "sensor-retries"),
    stateAfterPush: "SLEEP",
  },
  {
    file: "tower",
    board: "xiao-c6-tower",
    states: "LISTENING",
    roles: "",
    defaults: { channel: 1 },
    scenarios: scenarios("tower-listens"),
    stateAfterPush: "LISTENING",
  },
  {
    file: "starter",
    name: "policy",
    board: fixture("project", "board.json"),
    states: "LIT WAIT_RELEASE SLEEP",
    roles: "lamp button",
    defaults: { timeout: 120_000, hold: 2000 },
    scenarios: [fixture("project", "evening.scenario")],
    stateAfterPush: "LIT",
  },
];

for (const { file, name = file, board, scenarios, stateAfterPush, ...declared } of IMAGES) {
  const policy = image(file);
  const isShipped = !board.endsWith(".json");

  test(`the release's ${file} image opens`, async () => {
    const opened = await build(policy);
    assert.equal(opened.name, name);
    assert.deepEqual(
      {
        states: opened.states.join(" "),
        roles: opened.roles.map((role) => role.name).join(" "),
        defaults: Object.fromEntries(opened.settings.map((each) => [each.name, each.initial])),
      },
      declared,
    );
  });

  for (const scenario of scenarios) {
    test(`the release's ${file} image passes ${basename(scenario)}`, async () => {
      const releasedBoard = isShipped ? fixture("boards", `${board}.json`) : board;
      assertCleanRun(await simulate(scenario, { policy, board: releasedBoard }));
    });
  }

  test(`the release's ${file} image can be pushed, and outlives a power cut`, async () => {
    // The built-in policy has another name, so a push that did not take would show.
    const options =
      file === "tower" ? { board: "xiao-c6-pulser", policy: "pulser" } : { board, policy: "tower" };
    const text = `
      1s    push ${file}.catnap
      5s    expect policy ${name}
      +0ms  expect state ${stateAfterPush}
      +0ms  expect boots 1
      40s   power off
      41s   power on
      45s   expect policy ${name}
      +0ms  expect state ${stateAfterPush}`;
    copyFileSync(policy, join(folder, `${file}.catnap`));
    writeFileSync(join(folder, "push.scenario"), text);
    assertCleanRun(await simulate(join(folder, "push.scenario"), options));
  });
}
