/** Finding and opening a port: a board's USB serial, or the local socket of `catnap device`. */
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { isatty } from "node:tty";
import { SerialPort } from "serialport";
import { InputError, quote } from "../errors.js";
import { replaceFile } from "../text/write.js";
import { makeStateFolder, stateFolder } from "./folder.js";
import { isRunning } from "./lock.js";

/** The USB Serial/JTAG controller that every supported chip has. */
const ESPRESSIF = { vendorId: "303a", productId: "1001" };
const WINDOWS_PIPE = "\\\\.\\pipe\\";
export const POLL_MS = 200;

export interface Port {
  path: string;
  stream: Duplex;
  close(): Promise<void>;
}

/** The boards on USB; if there is none, the simulated devices that run in this project. */
export async function findPorts(): Promise<string[]> {
  const boards = await findBoards();
  return boards.length > 0 ? boards : findSimulated();
}

/** As `findPorts`, once there are at least `count` or the time is up. */
export async function waitForPorts(count: number, waitMs: number): Promise<string[]> {
  for (const giveUpAt = performance.now() + waitMs; ; await sleep(POLL_MS)) {
    const paths = await findPorts();
    if (paths.length >= count || performance.now() >= giveUpAt) return paths;
  }
}

async function findBoards(): Promise<string[]> {
  // The library asks udevadm on Linux, which containers and small systems lack.
  const ports = await SerialPort.list().catch(() => []);
  return ports
    .filter((port) => port.vendorId?.toLowerCase() === ESPRESSIF.vendorId)
    .filter((port) => port.productId === ESPRESSIF.productId)
    .map((port) => port.path);
}

export function findSimulated(project?: string): string[] {
  const folder = join(stateFolder(project), "ports");
  if (!existsSync(folder)) return [];
  return readdirSync(folder)
    .filter((name) => isRunning(Number(name)))
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .filter(isSocket);
}

/** Lets `findPorts` see this process's socket. Returns a function that undoes this. */
export function advertise(path: string): () => void {
  const folder = join(makeStateFolder(stateFolder()), "ports");
  const notice = join(folder, String(process.pid));
  replaceFile(notice, path);
  return () => rmSync(notice, { force: true });
}

/** A name for a local socket in `folder`. Windows keeps its own apart from files. */
export function socketPath(folder: string): string {
  return process.platform === "win32"
    ? `${WINDOWS_PIPE}catnap-${process.pid}`
    : join(folder, "port");
}

function isSocket(path: string): boolean {
  return path.startsWith(WINDOWS_PIPE) || (existsSync(path) && statSync(path).isSocket());
}

export async function openPort(path: string): Promise<Port> {
  try {
    return await (isSocket(path) ? openSocket(path) : openSerial(path));
  } catch (error) {
    throw new InputError(`cannot open the port ${quote(path)}: ${explain(error as Error)}`);
  }
}

async function openSocket(path: string): Promise<Port> {
  const stream = connect(path);
  await once(stream, "connect");
  return { path, stream, close: () => Promise.resolve(void stream.destroy()) };
}

/**
 * The chip resets while RTS is on and DTR is off. Linux and macOS move both at once on opening and
 * closing, which is harmless, and Windows with these options raises neither. So we never touch the
 * lines: a driver may change them one at a time, and pass through the reset.
 */
export const SERIAL_OPTIONS = { baudRate: 115200, hupcl: false, rtscts: false } as const;

async function openSerial(path: string): Promise<Port> {
  const stream = new SerialPort({ path, ...SERIAL_OPTIONS });
  await once(stream, "open");
  if (process.platform !== "win32") closeOnHangUp(stream);
  return { path, stream, close: () => new Promise((done) => stream.close(() => done())) };
}

/**
 * The library misses a port that goes between two reads, as it does when a log line is followed by
 * deep sleep, and reads nothing from it for ever. A terminal that has hung up is no longer one.
 */
function closeOnHangUp(stream: SerialPort): void {
  const timer = setInterval(() => {
    const fd = stream.port?.fd;
    if (typeof fd === "number" && !isatty(fd)) stream.close(() => undefined);
  }, POLL_MS).unref();
  stream.once("close", () => clearInterval(timer));
}

function explain({ message }: Error): string {
  if (/no such file|not found|ENOENT/i.test(message)) {
    return "there is none of that name. A board in deep sleep has no port, so wake it.";
  }
  if (/lock|busy|access denied/i.test(message)) {
    return "another program has it. Close `idf.py monitor` or `catnap logs`.";
  }
  if (/permission/i.test(message)) {
    return "permission denied. On Linux, join the group that owns it, such as dialout.";
  }
  if (/ioctl|is a directory/i.test(message)) return "it is not a serial port.";
  return message.replace(/^Error:? /, "");
}
