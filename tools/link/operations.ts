/** What can be asked of a device, as conversations for a Client. */
import { bytesToHex, concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { LIMITS } from "../abi/constants.js";
import { quote } from "../errors.js";
import { LinkError } from "./client.js";
import type { Conversation, Request } from "./client.js";
import * as wire from "./protocol.js";
import { Action, Kind, Phase } from "./protocol.js";
import type { Command, RadioNeed, Setting, Status } from "./protocol.js";
import type { Signer } from "./signer.js";

const HASH_BYTES = 32;
const BUSY_POLL_MS = 10;
/** Far more than the largest image needs, so that no device can keep us talking for ever. */
const MAX_EXCHANGES = 4000;
const MAX_CHALLENGES = 3;
const WATCH_EVERY_MS = 50;
const WATCH_POLLS = 6;

/** The tools check an image against today's limits, so only older firmware refuses it like this. */
const OLD_FIRMWARE = [
  "too many roles, settings, states or timers",
  "image format is unknown to this firmware",
  "needs newer firmware",
];

export type OnProgress = (sent: number, total: number) => void;

interface CommandOptions {
  signer?: Signer;
  image?: Uint8Array;
  onProgress?: OnProgress;
  skipWait?: () => boolean;
}

export function* status(): Conversation<Status> {
  return yield* ask({ kind: Kind.Status }, wire.decodeStatus);
}

/** The running policy's settings. */
export function* settings(): Conversation<Setting[]> {
  const found: Setting[] = [];
  for (let index = 0; index < LIMITS.settings; index++) {
    const setting = wire.decodeSetting(yield { kind: Kind.Setting, body: Uint8Array.of(index) });
    if (!setting) break;
    found.push(setting);
  }
  return found;
}

/** A change applies at once, and is saved between motor pulses. `skipWait` may end the wait for that. */
export function* set(
  name: string,
  value: number,
  signer?: Signer,
  skipWait?: () => boolean,
): Conversation<void> {
  if (value !== (value | 0) || name.length > LIMITS.nameLength) {
    throw new LinkError("refused", `no setting can hold ${quote(name)} = ${value}`);
  }
  yield* command({ action: Action.Set, value, argument: utf8ToBytes(name) }, { signer, skipWait });
}

/** Returns the device's status with the new policy running. */
export function* push(
  image: Uint8Array,
  signer: Signer,
  onProgress?: OnProgress,
  radioNeed?: RadioNeed,
): Conversation<Status> {
  const hash = image.subarray(-HASH_BYTES);
  const toSend = { action: Action.Push, radioNeed, value: image.length, argument: hash };
  yield* command(toSend, { signer, image, onProgress });
  return checkStillRunning(bytesToHex(hash), yield* statusAfter("the policy was installed"));
}

/** Polls a policy that was just pushed, so that a fault in its first moments is reported. */
export function* watch(pushed: Status): Conversation<Status> {
  let latest = pushed;
  for (let poll = 0; poll < WATCH_POLLS; poll++) {
    try {
      latest = yield* ask({ kind: Kind.Status, afterMs: WATCH_EVERY_MS }, wire.decodeStatus);
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      break; // The policy may have put the device to sleep.
    }
    checkStillRunning(pushed.hash, latest);
  }
  return latest;
}

export function* rollback(toBuiltIn: boolean, signer?: Signer): Conversation<Status> {
  yield* command({ action: Action.Rollback, value: Number(toBuiltIn) }, { signer });
  return yield* statusAfter("the rollback was made");
}

/** Adds a peer, or gives a known one a new key. With `alone` the others are forgotten. */
export function* pair(address: string, key: Uint8Array, alone: boolean): Conversation<void> {
  const argument = concatBytes(wire.addressBytes(address), key);
  yield* command({ action: Action.Pair, value: Number(alone), argument });
}

export function* forgetPeers(): Conversation<void> {
  yield* pair(wire.LOCAL, new Uint8Array(), true);
}

function* ask<T>(request: Request, decode: (body: Uint8Array) => T | undefined): Conversation<T> {
  const answer = decode(yield request);
  if (answer === undefined) throw new LinkError("incompatible", "the device's answer is cut short");
  return answer;
}

/** Sends a command and waits until it is done. Sending it again is safe, and asks for its progress. */
function* command(toSend: Command, options: CommandOptions = {}): Conversation<void> {
  const { signer, image = new Uint8Array(), onProgress, skipWait } = options;
  let before = yield* status();
  checkKey(before, signer);
  let body = wire.encodeCommand(toSend, before.challenge, signer);
  let request: Request = { kind: Kind.Command, body };
  let taken = false;
  let challenges = 1;
  for (let exchange = 0; exchange < MAX_EXCHANGES; exchange++) {
    const { phase, received, reason } = yield* ask(request, wire.decodeProgress);
    if (phase === Phase.Refused) throw refusal(reason);
    if (phase === Phase.Done || (phase === Phase.Busy && skipWait?.())) return;
    if (phase === Phase.Stale) {
      // It slept, restarted or served someone else. Go again only if it cannot have acted on ours.
      const now = yield* status();
      if (taken || now.changes !== before.changes || challenges++ === MAX_CHALLENGES) {
        const reason = "the device restarted or took another command";
        throw new LinkError("interrupted", `${reason}. ${describePolicy(now)}`);
      }
      before = now;
      body = wire.encodeCommand(toSend, before.challenge, signer);
    }
    taken ||= phase === Phase.Receiving;
    if (taken) onProgress?.(received, image.length);
    request =
      phase === Phase.Receiving
        ? { kind: Kind.Data, body: wire.encodeData(before.challenge, image, received) }
        : { kind: Kind.Command, body, afterMs: BUSY_POLL_MS };
  }
  throw new LinkError("interrupted", "the device never finished");
}

function refusal(reason: string): LinkError {
  const advice = OLD_FIRMWARE.includes(reason)
    ? ". Its firmware is too old for this policy: flash newer firmware, then push again"
    : "";
  return new LinkError("refused", `the device refused: ${reason}${advice}`);
}

function* statusAfter(done: string): Conversation<Status> {
  try {
    return yield* status();
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    throw new LinkError("interrupted", `${done}, but then ${error.message}`);
  }
}

function checkStillRunning(hash: string, now: Status): Status {
  if (now.lastFault === "" && hash.startsWith(now.hash)) return now;
  const why = now.lastFault || "the device restarted or took another command";
  throw new LinkError("refused", `the policy was stopped: ${why}. ${describePolicy(now)}`);
}

/** The device would refuse too, but it cannot say which key it was offered. */
export function checkKey({ key }: Status, signer?: Signer): void {
  const ours = signer && wire.fingerprint(signer.publicKey);
  if (ours === undefined || ours === key) return;
  const advice = "Name the key that its firmware was built with, or flash it again";
  throw new LinkError("refused", `the device trusts key ${key}, and yours is ${ours}. ${advice}`);
}

function describePolicy({ policy }: Status): string {
  return `It now runs ${policy || "no policy"}`;
}
