import { Command } from "commander";
import { rollback } from "../link/operations.js";
import { statusJson } from "./status-json.js";
import { keyOption, onEachDevice, signerForRadio, targetOptions } from "./targets.js";
import type { TargetOptions } from "./targets.js";

export const command = keyOption(targetOptions(new Command("rollback")))
  .description("bring back the policy that ran before the last push")
  .option("--built-in", "go all the way back to the policy in the firmware")
  .action(async (options: TargetOptions & { builtIn?: boolean }) => {
    const signer = await signerForRadio(options);
    await onEachDevice(options, {
      exchange: () => rollback(options.builtIn ?? false, signer),
      json: statusJson,
      describe: ({ policy, version, source }) =>
        `Back to ${policy}, version ${version} (${source}).`,
    });
  });
