import { Command } from "commander";
import type { DeviceCommandOptions } from "./device-run.js";

export const command = new Command("device")
  .description("run a simulated device behind a port, to try the other commands on")
  .argument("[board]", "a shipped board's name, or a board file (default: leaf-s3-keyboard)")
  .option("--board <board>", "the same, as an option")
  .option("--policy <policy>", "the built-in policy (default: the board's)")
  .option("--flash <file>", "where its flash is kept (default: .catnap/BOARD.flash.json)")
  .option("--key <file>", "the owner's key, either half (default: .catnap/owner.pem)")
  .option("-p, --port <port>", "serve this serial port instead of a local socket")
  .option(
    "--nearby <board>",
    "add a device in radio range; it may be repeated",
    (board: string, before: string[] = []) => [...before, board],
  )
  .option("-i, --interactive", "read steps such as `tap button` from standard input")
  .action(async (board: string | undefined, options: DeviceCommandOptions) => {
    const { runDevice } = await import("./device-run.js");
    await runDevice(board ?? options.board ?? "leaf-s3-keyboard", options);
  });
