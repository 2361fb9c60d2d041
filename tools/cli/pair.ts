import { randomBytes } from "node:crypto";
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { forgetPeers, pair, status } from "../link/operations.js";
import type { Session } from "../link/session.js";
import { failure, onEachDevice, parseTargets, withSession } from "./targets.js";

const KEY_BYTES = 16;

export function register(program: Command): void {
  program
    .command("pair")
    .description("give two boards on USB a fresh key, with which they talk over ESP-NOW")
    .argument("[ports...]", "their ports (default: the two boards on USB)")
    .option("--forget", "make one board forget all of its peers instead")
    .action(async (named: string[], options: { forget?: boolean }) => {
      if (options.forget) return forget(named);
      const { findPorts } = await import("../link/ports.js");
      const ports = [...new Set(named.length > 0 ? named : await findPorts())];
      if (ports.length !== 2) {
        const found = ports.length === 0 ? "none" : ports.join(", ");
        throw new InputError(`pairing takes two boards on USB, both awake. Found: ${found}.`);
      }
      await withSession({ port: ports[0] }, (first) =>
        withSession({ port: ports[1] }, (second) =>
          pairBoth([first, second]).catch((error) => console.error(`catnap: ${failure(error)}`)),
        ),
      );
    });
}

async function pairBoth(sessions: Session[]): Promise<void> {
  const [cable] = parseTargets({});
  const devices = await Promise.all(sessions.map((session) => session.run(cable, status())));
  if (devices[0].address === devices[1].address) {
    throw new InputError("both ports lead to the same board.");
  }
  const key = randomBytes(KEY_BYTES);
  // A tower keeps its other peers, and may be full. It goes first, so that a refusal changes nothing.
  for (const side of devices[1].tower ? [1, 0] : [0, 1]) {
    await sessions[side].run(cable, pair(devices[1 - side].address, key, !devices[side].tower));
  }
  const names = devices.map(({ board, address }) => `${board} (${address})`);
  console.log(`Paired ${names.join(" with ")}.`);
}

async function forget(ports: string[]): Promise<void> {
  if (ports.length > 1) throw new InputError("--forget takes one port.");
  await onEachDevice(
    { port: ports[0] },
    {
      converse: forgetPeers,
      describe: () => "The board has no peers now.",
    },
  );
}
