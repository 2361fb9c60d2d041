/** `catnap device`: a simulation that keeps pace with the clock on the wall. */
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { Unit } from "../abi/constants.js";
import { loadBoard } from "../board/load.js";
import { loadPolicy } from "../build/index.js";
import { InputError } from "../errors.js";
import { loadFirmware } from "../firmware/index.js";
import { FlashFile } from "../link/flash-file.js";
import { stateFolder } from "../link/folder.js";
import { printable } from "../link/framing.js";
import { ensureOwnerKey } from "../link/keys.js";
import { serveSerial, serveSocket } from "../link/serve.js";
import { storedSetting } from "../link/stored-settings.js";
import { parseCommand } from "../scenario/commands.js";
import { checkPolicyFits, StepChecker } from "../scenario/fit.js";
import { loadPolicyOf } from "../scenario/load.js";
import { Simulation, type SimulationOptions } from "../scenario/simulation.js";
import { isAction } from "../scenario/steps.js";
import { Words } from "../scenario/words.js";
import { macOf } from "../sim/chip/identity.js";
import { UsbSerial } from "../sim/chip/usb-serial.js";
import { Device } from "../sim/device.js";
import { MS, SECOND } from "../text/units.js";

const TICK_MS = 2;
/** After the computer has been suspended, the device goes on from where it was. */
const MAX_CATCH_UP_US = SECOND;
/** The world's agenda has room for no more. */
const MAX_NEARBY = 4;

export interface DeviceCommandOptions {
  board?: string;
  policy?: string;
  flash?: string;
  key?: string;
  port?: string;
  nearby?: string[];
  interactive?: boolean;
}

export async function runDevice(boardName: string, options: DeviceCommandOptions): Promise<void> {
  const { nearby = [] } = options;
  if (nearby.length > MAX_NEARBY) throw new InputError(`at most ${MAX_NEARBY} can be --nearby.`);
  const parts = await partsOf(boardName, options.policy);
  const others = [];
  for (const name of nearby) others.push(await partsOf(name));
  const key = ensureOwnerKey(process.cwd(), options.key);
  if (key.created) console.log(`There was no owner's key, so one was made: ${key.path}`);

  const simulation = new Simulation({ ...parts, ownerKey: key.publicKey });
  const devices = [simulation.device];
  for (const other of others) {
    const setup = { ...other, policy: other.policy.bytes, ownerKey: key.publicKey };
    devices.push(new Device(simulation.world, setup));
  }
  const file = options.flash ?? join(stateFolder(), `${basename(parts.board.name)}.flash.json`);
  const flash = new FlashFile(file, devices);
  simulation.device.setUsb("host");
  for (const device of devices) {
    printLog(device, devices.length > 1);
    device.setPower(true);
  }

  simulation.device.on("signal", (_, value) => {
    if (value === "deep-sleep") console.log(wakingAdvice(simulation.device, options));
  });

  await serve(simulation, flash, options.port, (path) => {
    console.log(`${parts.board.name} is on port ${path}`);
    for (const { chip } of devices.slice(1)) {
      console.log(`${chip.board.name} is nearby, at ${macOf(chip)}`);
    }
    console.log(`Its flash is in ${file}. Ctrl-C switches it off.`);
    if (options.interactive) takeSteps(simulation, new StepChecker(parts.board, parts.policy));
  });
  if (options.interactive) process.stdin.destroy();
}

async function partsOf(boardName: string, policyName?: string): Promise<SimulationOptions> {
  const board = loadBoard(boardName);
  const policy = await (policyName === undefined ? loadPolicyOf(board) : loadPolicy(policyName));
  checkPolicyFits(policy, board);
  return { board, policy, firmware: await loadFirmware(board.chip) };
}

function wakingAdvice({ contacts }: Device, { interactive }: DeviceCommandOptions): string {
  const step = `\`tap ${contacts[0]}\``;
  const how = interactive
    ? `Type ${step}`
    : `Start it again, with -i to type steps such as ${step}`;
  return `In deep sleep it answers no command.${contacts.length > 0 ? ` ${how}.` : ""}`;
}

/** The peer changes channel with the device, as it does after a scenario's `set channel`. */
function followChannel({ device, peer }: Simulation): void {
  const channel = storedSetting(device, { name: "channel", unit: Unit.Count });
  if (channel !== undefined) peer.setChannel(channel);
}

function printLog(device: Device, labelled: boolean): void {
  const say = (text: string): void => {
    const time = `${(device.world.now / SECOND).toFixed(3)}s`.padStart(10);
    console.log(`${time} ${labelled ? `${macOf(device.chip)} ` : ""}${printable(text)}`);
  };
  device.on("log", ({ tag, text }) => say(`${tag}: ${text}`));
  device.on("violation", ({ message }) => say(`the chip model objects: ${message}`));
}

/** Returns after Ctrl-C, or once the port has gone. */
async function serve(
  simulation: Simulation,
  flash: FlashFile,
  path: string | undefined,
  ready: (path: string) => void,
): Promise<void> {
  const usb = simulation.device.chip.find(UsbSerial);
  const output: Uint8Array[] = [];
  simulation.device.on("serial", (bytes) => output.push(bytes));
  let stop = (): void => undefined;
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  const listeners = { data: (bytes: Uint8Array) => usb.send(bytes), gone: stop };
  const port = await (path === undefined ? serveSocket(listeners) : serveSerial(path, listeners));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, stop);
  ready(port.path);

  let [wallMs, dueUs] = [performance.now(), simulation.now];
  const ticker = setInterval(() => {
    const nowMs = performance.now();
    dueUs += Math.min((nowMs - wallMs) * MS, MAX_CATCH_UP_US);
    wallMs = nowMs;
    simulation.runUntil(Math.round(dueUs));
    // The file first, so that whatever the device says is done survives a kill.
    flash.save();
    followChannel(simulation);
    for (const bytes of output.splice(0)) port.write(bytes);
  }, TICK_MS);
  await stopped;
  clearInterval(ticker);
  await port.close();
}

function takeSteps(simulation: Simulation, checker: StepChecker): void {
  console.log("Type a scenario's steps without their times, such as `usb detach`.");
  createInterface({ input: process.stdin }).on("line", (line) => {
    try {
      const words = new Words(line);
      if (words.done) return;
      const command = parseCommand(words, simulation.now);
      if (!isAction(command) || command.kind === "set" || command.kind === "push") {
        throw new InputError(
          "only inputs can be given here. `catnap set` and `push` use the port.",
        );
      }
      checker.check(command);
      simulation.apply(command);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(`catnap: ${error.message}`);
    }
  });
}
