import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { loadPolicy } from "../../tools/build/index.js";
import { encodeImage } from "../../tools/image/index.js";
import { pair, push, rollback, set } from "../../tools/link/operations.js";
import { SIMULATION_SIGNER } from "../../tools/link/signer.js";
import { packagePath } from "../../tools/root.js";
import { type Device, PEER, randomUse, shippedDevice, shippedDevices } from "./devices.js";
import { BOOT, Driven, hex } from "./driven.js";
import { kconfig, stackRule } from "./limits.js";
import { buildNative } from "./native.js";

const devices = await shippedDevices();
const programs = { esp32s3: await buildNative("esp32s3"), esp32c6: await buildNative("esp32c6") };

/** Returns all that the firmware said. A sanitizer's report, a leak included, throws. */
async function session(device: Device, use: (firmware: Driven) => Promise<unknown>) {
  const firmware = new Driven(programs[device.board.chip]);
  try {
    await firmware.do([...device.setUp, "log 1"]);
    await use(firmware);
  } finally {
    await firmware.end();
  }
  return firmware.lines;
}

/** Minutes become seconds, or most of the run would be a keyboard scanning every millisecond. */
function hurried(device: Device): Device {
  const settings = device.image.settings.map((setting) =>
    setting.initial >= 60_000 ? { ...setting, initial: setting.initial / 60 } : setting,
  );
  const { bytes } = encodeImage({ ...device.image, settings });
  return { ...device, setUp: [...device.setUp, `policy ${hex(bytes)}`] };
}

const faultsIn = (lines: string[]) => lines.filter((line) => /^log catnap: fault/.test(line));
const depthIn = (lines: string[]) => Number(lines.at(-1)?.replace("depth ", ""));

for (const device of devices) {
  const { board, image } = device;

  describe(`${image.name} under the sanitizers`, () => {
    test("bears random use after every kind of boot, within its stack bound", async (t) => {
      const states = new Set();
      let deepest = 0;
      for (const [seed, boot] of [...Object.values(BOOT), ...Object.values(BOOT)].entries()) {
        const last = seed % 2 === 0 ? ["emergency", "cell 1", "wait 5000000"] : [];
        const lines = await session(hurried(device), async (firmware) => {
          await firmware.do([`boot ${boot}`]);
          if (boot === BOOT.powerOn) await firmware.talk(pair(PEER, new Uint8Array(16), true));
          await firmware.do([...randomUse(board, seed, 25, 65_000), ...last]);
        });
        assert.deepEqual(faultsIn(lines), []);
        for (const line of lines) states.add(/^log catnap: state (\w+)/.exec(line)?.[1]);
        deepest = Math.max(deepest, depthIn(lines));
      }
      t.diagnostic(`${deepest} frames of at most ${image.nativeDepth}`);
      assert.ok(deepest <= image.nativeDepth, `${deepest} frames, bound ${image.nativeDepth}`);
      assert.ok(deepest > image.nativeDepth / 4, `only ${deepest} frames: were there tail calls?`);
      const reached = image.states.filter((state) => states.has(state));
      assert.ok(reached.length >= image.states.length * 0.7, `reached only ${reached.join()}`);
    });

    test("takes a setting, a push and a rollback", async () => {
      const [setting] = image.settings;
      const other = encodeImage({ ...image, name: "other" });
      const lines = await session(device, async (firmware) => {
        await firmware.do(["usb 1", `boot ${BOOT.powerOn}`]);
        await firmware.talk(set(setting.name, setting.max, SIMULATION_SIGNER));
        assert.equal((await firmware.talk(push(other.bytes, SIMULATION_SIGNER))).policy, "other");
        assert.equal((await firmware.talk(rollback(false, SIMULATION_SIGNER))).policy, image.name);
      });
      assert.deepEqual(faultsIn(lines), []);
      assert.ok(depthIn(lines) <= image.nativeDepth);
    });
  });
}

test("the S3 takes the deepest policy that its stack holds, and refuses a deeper one", async () => {
  const device = await shippedDevice("keyboard");
  const { bytesPerOperation, reserve } = stackRule();
  const stack = kconfig("CONFIG_CATNAP_TASK_STACK", "esp32s3").value;
  const limit = Math.floor((stack - reserve) / bytesPerOperation);
  const pushing = (nativeDepth: number) =>
    push(encodeImage({ ...device.image, nativeDepth }).bytes, SIMULATION_SIGNER);
  await session(device, async (firmware) => {
    await firmware.do(["usb 1", `boot ${BOOT.powerOn}`]);
    await firmware.talk(pushing(limit));
    for (const depth of [limit + 1, 2 ** 32 - 1]) {
      await assert.rejects(firmware.talk(pushing(depth)), /more stack than CONFIG_CATNAP_TASK/);
    }
    assert.match((await firmware.do(["status"]))[0], /^status keyboard .* faults=0/);
  });
});

for (const name of [
  "both-sides-on",
  "endless-loop",
  "motor-left-on",
  "out-of-bounds",
  "timer-storm",
]) {
  test(`${name} is stopped and unloaded with nothing for a sanitizer to report`, async () => {
    const { bytes } = await loadPolicy(packagePath("tests", "policies", `${name}.wat`));
    const lines = await session(await shippedDevice("pulser"), async (firmware) => {
      await firmware.do(["usb 1", `boot ${BOOT.powerOn}`]);
      // It may be stopped before the push has seen it run.
      await firmware.talk(push(bytes, SIMULATION_SIGNER)).catch((error) => {
        assert.match(error.message, /was stopped/);
      });
      await firmware.do(["wait 2000000", "status"]);
    });
    assert.ok(
      lines.some((line) => /^status pulser .* faults=1$/.test(line)),
      lines.join("\n"),
    );
  });
}

test("a sanitizer's report fails a test", async () => {
  // A pad that does not exist, which the fake does not check for.
  const overrun = session(devices[0], (firmware) => firmware.do(["pin 99 1"]));
  await assert.rejects(overrun, /runtime error|AddressSanitizer/);
});
