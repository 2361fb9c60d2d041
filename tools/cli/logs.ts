import { Command } from "commander";
import { InputError } from "../errors.js";
import { MS, parseDuration } from "../text/units.js";
import { portOption, portWaitMs } from "./targets.js";

/** The longest time that Node's timers accept. */
const MAX_MS = 2 ** 31 - 1;

export const command = portOption(new Command("logs"))
  .description("follow a device's log, through deep sleep too")
  .option("--for <time>", "stop after this long (default: at Ctrl-C)")
  .option("--wait <time>", "how long to wait for a device that is asleep at the start")
  .action(async (options: { port?: string; for?: string; wait?: string }) => {
    const { Session } = await import("../link/session.js");
    const limitMs = options.for === undefined ? Infinity : parseDuration(options.for) / MS;
    if (limitMs > MAX_MS && limitMs < Infinity) throw new InputError("--for is at most 24d.");
    let session = await Session.open(options.port, portWaitMs(options));
    const endsAt = performance.now() + limitMs;
    if (limitMs < Infinity) setTimeout(() => void session.close(), limitMs).unref();
    // With nobody left to read the log, as after `| head`, there is nothing to do.
    process.stdout.on("error", () => process.exit());
    console.error(`Following ${session.port.path}.`);
    for (;;) {
      session.onLine = (line) => console.log(line);
      await session.closed;
      const leftMs = endsAt - performance.now();
      if (leftMs < 10) return;
      console.error("The port has gone, as it does in deep sleep. Waiting for it.");
      // Unless it was named, it is looked for again: it may come back under another name.
      const next = await Session.open(options.port, leftMs).catch((error: unknown) => {
        if (performance.now() < endsAt) throw error;
      });
      if (!next) return;
      session = next;
      if (performance.now() >= endsAt) return session.close();
    }
  });
