/** Simulated devices for the tests of updates. */
import assert from "node:assert/strict";
import { p256 } from "@noble/curves/nist.js";
import type { Trace } from "../../tools/abi/trace.js";
import { loadBoard } from "../../tools/board/load.js";
import { loadPolicy } from "../../tools/build/index.js";
import { loadFirmware } from "../../tools/firmware/index.js";
import { encodeImage, type PolicyContents, type PolicyImage } from "../../tools/image/index.js";
import type { Conversation, Request, Target } from "../../tools/link/client.js";
import * as ask from "../../tools/link/operations.js";
import * as wire from "../../tools/link/protocol.js";
import { type Signer, SIMULATION_SIGNER } from "../../tools/link/signer.js";
import { SimulatedLink } from "../../tools/link/simulated.js";
import type { Firmware } from "../../tools/sim/chip/firmware.js";
import { Flash } from "../../tools/sim/chip/flash.js";
import { macOf } from "../../tools/sim/chip/identity.js";
import { Psa } from "../../tools/sim/chip/psa.js";
import { Keyboard } from "../../tools/keyboard/model/keyboard.js";
import { Device } from "../../tools/sim/device.js";
import type { TraceEvent } from "../../tools/sim/events.js";
import { World } from "../../tools/sim/world.js";
import { MS, SECOND } from "../../tools/text/units.js";

export const OWNER = SIMULATION_SIGNER;

/** Claims the owner's public key, so that it gets past the tool's own check to the device's. */
export const FORGER: Signer = {
  publicKey: OWNER.publicKey,
  sign: (message) => p256.sign(message, p256.Point.Fn.toBytes(2n)),
};

export class Bench {
  readonly link: SimulatedLink;
  readonly flash: Flash;
  readonly address: string;
  readonly log: string[] = [];
  private readonly trace: TraceEvent[] = [];

  constructor(
    readonly world: World,
    readonly device: Device,
  ) {
    this.link = new SimulatedLink(world, device);
    this.flash = device.chip.find(Flash);
    this.address = macOf(device.chip);
    device.on("log", ({ text }) => this.log.push(text));
    device.on("trace", (event) => this.trace.push(event));
  }

  /** The value of each typed event of this kind so far. */
  traced(kind: Trace) {
    return this.trace.filter((event) => event.kind === kind).map(({ value }) => value);
  }

  get verifications() {
    return this.device.chip.find(Psa).state.verifications;
  }

  /** How a gateway reaches it. */
  byRadio(more: Partial<Target> = {}): Target {
    return { device: this.address, waitMs: 5000, silenceMs: 5000, ...more };
  }

  status() {
    return this.link.run(ask.status());
  }

  setting(name: string) {
    return this.link.run(ask.settings()).find((setting) => setting.name === name)?.value;
  }

  push(image: PolicyImage | Uint8Array, signer = OWNER) {
    return this.link.run(ask.push("bytes" in image ? image.bytes : image, signer));
  }

  /** Pushes it, and waits until it is confirmed. */
  install(image: PolicyImage) {
    const status = this.push(image);
    this.world.runFor(31 * SECOND);
    return status;
  }

  powerCycle() {
    this.device.setPower(false);
    this.device.setPower(true);
    this.world.runFor(SECOND);
  }

  tap(input: string) {
    this.device.setContact(input, true);
    this.world.runFor(100_000);
    this.device.setContact(input, false);
  }

  assertSound() {
    assert.deepEqual(this.device.violations, []);
  }
}

interface Setup {
  policy?: PolicyImage;
  world?: World;
  firmware?: Firmware;
  ownerKey?: Uint8Array;
  beforeBoot?: (device: Device) => void;
}

/** A board with its own policy, one second after power-on. */
export async function boot(boardName: string, setup: Setup = {}) {
  const board = loadBoard(boardName);
  const { world = new World(), ownerKey } = setup;
  const policy = (setup.policy ?? (await loadPolicy(board.policy ?? ""))).bytes;
  const firmware = setup.firmware ?? (await loadFirmware(board.chip));
  const bench = new Bench(world, new Device(world, { board, firmware, policy, ownerKey }));
  new Keyboard(bench.device);
  setup.beforeBoot?.(bench.device);
  bench.device.setPower(true);
  world.runFor(SECOND);
  return bench;
}

/** The same policy under another name, and with `size` grown to that by a custom section. */
export function variant(
  image: PolicyImage,
  name: string,
  { size, ...changes }: Partial<PolicyContents> & { size?: number } = {},
) {
  let { module } = image;
  if (size !== undefined) {
    const length = size - image.bytes.length - 4;
    const head = [0, (length & 0x7f) | 0x80, ((length >> 7) & 0x7f) | 0x80, length >> 14, 1];
    const filling = Uint8Array.from({ length: length - 1 }, (_, i) => (i * 7 + name.length) % 128);
    module = Buffer.concat([module, Uint8Array.from(head), filling]);
  }
  return encodeImage({ ...image, name, module, ...changes });
}

/** The start and length of each pulse from now on, in milliseconds. */
export function watchPulses({ device, world }: Bench) {
  const pulses: { at: number; ms?: number }[] = [];
  device.on("signal", (name, value) => {
    const last = pulses.at(-1);
    if (!name.startsWith("motor")) return;
    if (value !== 0) pulses.push({ at: world.now / MS });
    else if (last) last.ms ??= world.now / MS - last.at;
  });
  return pulses;
}

/** Passes a conversation on, and keeps its requests. It gives up after `limit` of them. */
export function* recorded<T>(inner: Conversation<T>, requests: Request[], limit = Infinity) {
  for (let step = inner.next(); !step.done && requests.length < limit;) {
    requests.push(step.value);
    step = inner.next((yield step.value) as Uint8Array);
  }
}

/** Sends requests as they are, and returns the phases of the replies to commands and data. */
export function* replay(requests: Request[]): Conversation<wire.Phase[]> {
  const phases = new Set<wire.Phase>();
  for (const request of requests.filter(({ kind }) => kind !== wire.Kind.Status)) {
    phases.add(wire.decodeProgress(yield request)!.phase);
  }
  return [...phases];
}
