import { randomBytes } from "node:crypto";
import { Command } from "commander";
import { InputError } from "../errors.js";
import { forgetPeers, pair, status } from "../link/operations.js";
import type { Session } from "../link/session.js";
import { failure, onEachDevice, parseTargets, portWaitMs, withSession } from "./targets.js";

const KEY_BYTES = 16;

interface Options {
  forget?: boolean;
  wait?: string;
}

export const command = new Command("pair")
  .description("give two boards on USB a fresh key, with which they talk over ESP-NOW")
  .argument("[ports...]", "their ports (default: the two boards on USB)")
  .option("--forget", "make one board forget all of its peers instead")
  .option("--wait <time>", "how long to wait for a board that is asleep")
  .action(async (named: string[], { forget: alone, wait }: Options) => {
    if (alone) return forget(named, wait);
    const ports = await twoPorts(named, portWaitMs({ wait }));
    await withSession({ port: ports[0], wait }, (first) =>
      withSession({ port: ports[1], wait }, (second) =>
        pairBoth([first, second], wait).catch((error) =>
          console.error(`catnap: ${failure(error)}`),
        ),
      ),
    );
  });

async function twoPorts(named: string[], waitMs: number): Promise<string[]> {
  const { waitForPorts } = await import("../link/ports.js");
  const ports = named.length > 0 ? [...new Set(named)] : await waitForPorts(2, waitMs);
  if (ports.length === 2) return ports;
  const found = ports.length === 0 ? "none" : ports.join(", ");
  throw new InputError(`pairing takes two boards on USB, both awake. Found: ${found}.`);
}

async function pairBoth(sessions: Session[], wait?: string): Promise<void> {
  const [cable] = parseTargets({ wait });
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

async function forget(ports: string[], wait?: string): Promise<void> {
  if (ports.length > 1) throw new InputError("--forget takes one port.");
  const task = { exchange: forgetPeers, describe: () => "The board has no peers now." };
  await onEachDevice({ port: ports[0], wait }, task);
}
