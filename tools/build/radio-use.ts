/** What a policy's code can do with the radio, without running it. */
import { RadioMode } from "../abi/constants.js";
import { Op } from "./wasm/instructions.js";
import { readModule } from "./wasm/module.js";

/** False if it has no call of radio_set but those that turn the radio off. */
export function canStartRadio(module: Uint8Array): boolean {
  const { functions } = readModule(module);
  return functions.some(({ code }) =>
    code.some(({ op, args }, at) => {
      if (op !== Op.Call || functions[args[0]].imported?.name !== "radio_set") return false;
      const [mode, channel] = [code[at - 2]?.constant, code[at - 1]?.constant];
      return mode !== BigInt(RadioMode.Off) || channel === undefined;
    }),
  );
}
