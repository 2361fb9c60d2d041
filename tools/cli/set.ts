import type { Command } from "commander";
import { Unit } from "../abi/constants.js";
import { set, settings } from "../link/operations.js";
import { formatSettingValue, parseSetting } from "../text/units.js";
import { keyOption, onEachDevice, signerForRadio, targetOptions } from "./targets.js";
import type { TargetOptions } from "./targets.js";

export function register(program: Command): void {
  keyOption(targetOptions(program.command("set")))
    .description("change a setting on a device, at once and for good")
    .argument("<name>", "as `catnap status` lists it")
    .argument("<value...>", "with its unit: 90s, 65%, 3.3V")
    .action(async (typedName: string, words: string[], options: TargetOptions) => {
      const signer = await signerForRadio(options);
      await onEachDevice(options, {
        *converse() {
          const known = yield* settings();
          const { name, value } = parseSetting(known, typedName, words.join(" "));
          yield* set(name, value, signer);
          const unit = known.find((setting) => setting.name === name)?.unit ?? Unit.Count;
          return { name, value, text: formatSettingValue(value, unit) };
        },
        describe: ({ name, text }) => `${name} is now ${text}.`,
      });
    });
}
