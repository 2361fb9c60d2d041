import { Command } from "commander";
import { warn } from "../errors.js";
import type { PolicyImage } from "../image/index.js";
import { withRoleLine } from "../image/roles.js";
import { checkKey, push, watch } from "../link/operations.js";
import { RadioNeed } from "../link/protocol.js";
import { rewriteLine } from "../report/progress.js";
import { describeSource } from "./status.js";
import { statusJson } from "./status-json.js";
import { keyOption, onEachDevice, parseTargets, targetOptions } from "./targets.js";
import type { TargetOptions } from "./targets.js";

const BAR_WIDTH = 30;

interface Options extends TargetOptions {
  board?: string;
  check: boolean;
  allowNoRadio?: boolean;
}

export const command = keyOption(targetOptions(new Command("push")))
  .description("sign a policy and swap it into a running device")
  .argument("<policy>", "a shipped policy's name, or a .ts, .wasm or .catnap file")
  .option("--board <board>", "the board to check it on (default: the device's)")
  .option("--no-check", "push without running `catnap check` first")
  .option("--allow-no-radio", "with --to: keep the policy even if it never starts the radio")
  .action(pushPolicy);

async function pushPolicy(policy: string, options: Options): Promise<void> {
  const { loadSigner } = await import("../link/keys.js");
  const { loadPolicy } = await import("../build/index.js");
  const { withExactHeap } = await import("../firmware/heap.js");
  const targets = parseTargets(options);
  const image = await loadPolicy(policy);
  const signer = loadSigner(options.key);
  const check = options.check && new (await import("./push-check.js")).PushCheck(policy, image);
  const radioNeed = await radioNeedOf(image, options);
  const showSent = progressBar(image.name, image.bytes.length * targets.length);
  await onEachDevice(options, {
    async prepare(askStatus) {
      if (!check) return;
      // By radio, asking for the status may take a sleeping device's whole interval.
      if (options.to && options.board) return check.require(options.board);
      // Ask the device first, so that a wrong key is reported before the slow check.
      const device = await askStatus();
      checkKey(device, signer);
      await check.require(options.board ?? check.boardNamed(device.board));
    },
    *exchange({ device }) {
      const onProgress = (bytes: number): void => showSent(device, bytes);
      return yield* watch(yield* push(image.bytes, signer, onProgress, radioNeed));
    },
    explain: (message) => withExactHeap(withRoleLine(message, image), image),
    json: statusJson,
    clear: () => rewriteLine(""),
    describe: (status) =>
      `${status.policy}, version ${status.version}, runs on ${status.board} (${describeSource(status)}).`,
  });
}

/** It warns of a push that would leave a device out of reach. */
async function radioNeedOf(image: PolicyImage, options: Options): Promise<RadioNeed> {
  if (!options.to || options.allowNoRadio) return RadioNeed.None;
  const { canStartRadio } = await import("../build/radio-use.js");
  if (canStartRadio(image.module)) return RadioNeed.Later;
  warn(
    `${image.name} never starts the radio, so only USB could reach a device that runs it. ` +
      "The device will go back to the policy before within 30 s. " +
      "If you mean it to stay, push with --allow-no-radio.",
  );
  return RadioNeed.Now;
}

/** One bar for all devices on a terminal, and a line for each quarter elsewhere. */
function progressBar(name: string, total: number): (device: string, bytes: number) => void {
  const sent = new Map<string, number>();
  let quarter = 0;
  return (device, bytes) => {
    sent.set(device, bytes);
    const done = [...sent.values()].reduce((sum, each) => sum + each) / total;
    const figures = `${Math.floor(done * 100)}% of ${total} bytes`;
    if (process.stderr.isTTY) {
      const bar = "#".repeat(Math.floor(done * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
      rewriteLine(`Sending ${name} [${bar}] ${figures}`);
    } else if (Math.floor(done * 4) > quarter) {
      quarter = Math.floor(done * 4);
      console.error(`Sending ${name}: ${figures}`);
    }
  };
}
