/** What the commands that talk to devices share: their options, and a result for each device. */
import type { Command } from "commander";
import { InputError, quote } from "../errors.js";
import { type Conversation, LinkError, type Target } from "../link/client.js";
import { status } from "../link/operations.js";
import { LOCAL, type Status } from "../link/protocol.js";
import type { Session } from "../link/session.js";
import type { Signer } from "../link/signer.js";
import { formatDuration, MS, parseDuration, parseInteger } from "../text/units.js";

const CABLE = { waitMs: 3000, silenceMs: 10_000 };
const RADIO = { waitMs: 60_000, silenceMs: 20_000 };
const MAX_TARGETS = 64;
const MAX_CHANNEL = 13;
const JSON_FORMAT = 1;

export interface TargetOptions {
  port?: string;
  to?: string[];
  channel?: string;
  wait?: string;
  key?: string;
  json?: boolean;
}

export function portOption(command: Command): Command {
  return command.option("-p, --port <port>", "the serial port (default: the only board on USB)");
}

export function targetOptions(command: Command): Command {
  return portOption(command)
    .option(
      "--to <addresses>",
      "devices to reach by radio, through the board on USB; separated by commas",
      (text: string, before: string[] = []) => [...before, text],
    )
    .option("--channel <n>", "their Wi-Fi channel (default: that of the board on USB)")
    .option("--wait <time>", "how long to wait for a device that is asleep (by radio: 1m)")
    .option("--json", "print one JSON object for each device");
}

export function keyOption(command: Command): Command {
  return command.option("--key <file>", "the owner's private key (default: .catnap/owner.pem)");
}

export function parseTargets(options: TargetOptions): Target[] {
  const timeout = options.wait === undefined ? {} : { waitMs: parseDuration(options.wait) / MS };
  if (timeout.waitMs === 0) throw new InputError("--wait must be more than 0.");
  if (!options.to) {
    if (options.channel) throw new InputError("--channel is for devices named with --to.");
    return [{ device: LOCAL, ...CABLE, ...timeout }];
  }
  const channel = options.channel === undefined ? undefined : parseInteger(options.channel);
  if (channel !== undefined && (channel < 1 || channel > MAX_CHANNEL)) {
    throw new InputError(`there is no channel ${channel}. They go from 1 to ${MAX_CHANNEL}.`);
  }
  const words = options.to.flatMap((text) => text.split(/[\s,;]+/)).filter(Boolean);
  const devices = [...new Set(words.map(parseAddress))];
  if (devices.length === 0 || devices.length > MAX_TARGETS) {
    throw new InputError(`--to takes 1 to ${MAX_TARGETS} addresses, and got ${devices.length}.`);
  }
  return devices.map((device) => ({ device, channel, ...RADIO, ...timeout }));
}

function parseAddress(text: string): string {
  const digits = text.toLowerCase().replace(/[:-]/g, "");
  // An odd first byte is a group, and zeros are the board on the cable.
  if (/^[\da-f][02468ace][\da-f]{10}$/.test(digits) && /[^0]/.test(digits)) {
    return digits.replace(/..(?!$)/g, "$&:");
  }
  const advice = "`catnap status` shows one, such as 58:e6:c5:12:34:56.";
  throw new InputError(`${quote(text)} is not a device's address. ${advice}`);
}

/** The cable needs no signature for a setting or a rollback, so no key is asked for. */
export async function signerForRadio(options: TargetOptions): Promise<Signer | undefined> {
  return options.to && (await import("../link/keys.js")).loadSigner(options.key);
}

export function portWaitMs({ wait }: TargetOptions): number {
  return wait === undefined ? 0 : parseDuration(wait) / MS;
}

export async function withSession<T>(
  options: TargetOptions,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  const { Session } = await import("../link/session.js");
  const session = await Session.open(options.port, portWaitMs(options));
  try {
    return await use(session);
  } finally {
    await session.close();
  }
}

export interface DeviceTask<T> {
  /** Work that takes the computer a while, and may need to know the device. */
  prepare?(askStatus: () => Promise<Status>): Promise<void>;
  exchange(target: Target): Conversation<T>;
  describe(result: T): string;
  /** What `--json` adds to the device's name and `ok`. */
  json?(result: T): object;
  /** Adds what the computer knows to the reason for a failure. */
  explain?(message: string): Promise<string>;
  /** Called before a result is printed. */
  clear?(): void;
}

/** Runs a task on every device at once, and prints each result as it comes. */
export async function onEachDevice<T>(options: TargetOptions, task: DeviceTask<T>): Promise<void> {
  const targets = parseTargets(options);
  await withSession(options, async (session) => {
    if (options.to) await announceGateway(session, options, targets[0].waitMs);
    const runOn = async (target: Target): Promise<void> => {
      const device = options.to ? target.device : session.port.path;
      const label = options.to ? `${device}: ` : "";
      try {
        await task.prepare?.(() => session.run(target, status()));
        const result = await session.run(target, task.exchange(target));
        task.clear?.();
        if (options.json) printJson({ device, ok: true, ...task.json?.(result) });
        else console.log(label + task.describe(result));
      } catch (error) {
        task.clear?.();
        const reason = failure(error);
        const message = (await task.explain?.(reason)) ?? reason;
        if (options.json) printJson({ device, ok: false, error: message });
        else console.error(`${label || "catnap: "}${message}`);
      }
    };
    await Promise.all(targets.map(runOn));
  });
}

function printJson(result: object): void {
  console.log(JSON.stringify({ format: JSON_FORMAT, ...result }));
}

/** Sets the exit status for a device's failure, and returns its sentence. */
export function failure(error: unknown): string {
  if (!(error instanceof LinkError || error instanceof InputError)) throw error;
  process.exitCode = Math.max(Number(process.exitCode ?? 0), error instanceof LinkError ? 1 : 2);
  return error.message.replace(/(?<![.?])$/, ".");
}

/** Asks the gateway first, so that its silence is not blamed on the devices behind it. */
async function announceGateway(
  session: Session,
  { wait }: TargetOptions,
  waitMs: number,
): Promise<void> {
  const [cable] = parseTargets({ wait });
  const gateway = await session.run(cable, status()).catch((error: Error) => {
    throw new InputError(`${session.port.path} cannot be the gateway: ${error.message}.`);
  });
  const longest = formatDuration(waitMs * MS);
  console.error(`Calling through ${gateway.board} on ${session.port.path}, for up to ${longest}.`);
}
