import { Command } from "commander";
import { InputError, quote } from "../errors.js";

interface Options {
  board?: string;
  port?: string;
  open: boolean;
}

export const command = new Command("play")
  .description("try the device in a browser; saving the policy swaps it in")
  .argument("[policy]", "a shipped policy's name, or a file (default: the board's)")
  .option("--board <board>", "a shipped board's name, or a file (default: one that fits)")
  .option("--port <number>", "the port to listen on (default: a free one)")
  .option("--no-open", "print the address, and start no browser")
  .action(play);

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InputError(`--port takes a number up to 65535; found ${quote(text)}.`);
}

async function play(policy: string | undefined, options: Options): Promise<void> {
  const port = parsePort(options.port ?? "0");
  const { startPlay } = await import("../play/index.js");
  const { url, board, source } = await startPlay({ ...options, policy, port, say: console.log });
  console.log(`${board} is at ${url}\nSave ${source} to swap it in. Ctrl+C stops.`);
  if (options.open) (await import("../play/open.js")).openInBrowser(url);
}
