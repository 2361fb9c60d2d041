/** `catnap embed`: the step of the firmware's build that turns a board and a policy into C. */
import { Option, Command } from "commander";
import { CHIP_NAMES, type ChipName } from "../chips/index.js";
import { warn } from "../errors.js";

interface Options {
  chip: ChipName;
  board: string;
  policy: string;
  key: string;
  output: string;
}

async function embed(options: Options): Promise<void> {
  const { chooseContents, renderEmbedded, writeIfChanged } = await import("../embed/index.js");
  const { boardWarnings } = await import("../board/warnings.js");
  const { DEFAULT_HEAP_BUDGET } = await import("../firmware/heap.js");
  const { ensureOwnerKey } = await import("../link/keys.js");
  const { board, image } = await chooseContents(options);
  const key = ensureOwnerKey(process.cwd(), options.key || undefined);
  if (key.created) {
    console.log(
      `Made the owner's key, ${key.path}. Keep it safe: only it can push policies to this firmware.`,
    );
  }
  writeIfChanged(options.output, renderEmbedded(board, image, key.publicKey));
  console.log(`Embedded board ${board.name}, policy ${image.name} and the key ${key.path}`);
  for (const warning of boardWarnings(board)) warn(warning);
  if (image.heapBytes > DEFAULT_HEAP_BUDGET) {
    console.error(
      `The policy needs ${image.heapBytes} bytes of heap. The firmware compiles only if ` +
        `CONFIG_CATNAP_HEAP_BUDGET, which is ${DEFAULT_HEAP_BUDGET} by default, is at least that.`,
    );
  }
}

export const command = new Command("embed")
  .description("write the C file that holds a firmware's board, policy and key (idf.py runs it)")
  .addOption(
    new Option("--chip <chip>", "the chip that the firmware is built for")
      .choices(CHIP_NAMES)
      .makeOptionMandatory(),
  )
  .option("--board <board>", "a shipped board's name, or a path", "")
  .option("--policy <policy>", "the built-in policy; else the one that the board names", "")
  .option("--key <file>", "either half of the owner's key; else the project's own", "")
  .requiredOption("-o, --output <file>", "the C file to write")
  .action(embed);
