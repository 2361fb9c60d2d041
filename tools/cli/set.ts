import { Command } from "commander";
import { InputError, quote } from "../errors.js";
import { set, settings } from "../link/operations.js";
import { formatSettingValue, parseSetting } from "../image/settings.js";
import { settingJson } from "./status-json.js";
import { keyOption, onEachDevice, signerForRadio, targetOptions } from "./targets.js";
import type { TargetOptions } from "./targets.js";

export const command = keyOption(targetOptions(new Command("set")))
  .description("change a setting on a device, at once and for good")
  .argument("<name>", "as `catnap status` lists it")
  .argument("<value...>", "with its unit: 90s, 65%, 3.3V")
  .allowUnknownOption() // -5% is a value
  .action(async (typedName: string, words: string[], options: TargetOptions) => {
    const stray = [typedName, ...words].find((word) => /^-[^\d.]/.test(word));
    if (stray) throw new InputError(`there is no option ${quote(stray)}.`);
    const signer = await signerForRadio(options);
    await onEachDevice(options, {
      *exchange() {
        const known = yield* settings();
        const { name, value } = parseSetting(known, typedName, words.join(" "));
        yield* set(name, value, signer);
        return { ...known.filter((setting) => setting.name === name)[0], value };
      },
      json: settingJson,
      describe: ({ name, value, unit }) => `${name} is now ${formatSettingValue(value, unit)}.`,
    });
  });
