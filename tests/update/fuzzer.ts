/** Builds and runs the libFuzzer targets of tests/c/fuzz. `npm run fuzz` is the long run. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { generateAbi } from "../../tools/abi/generate.js";
import { encodeBoard } from "../../tools/board/encode.js";
import { loadBoard } from "../../tools/board/load.js";
import { loadPolicy } from "../../tools/build/index.js";
import { chipDefines } from "../../tools/chips/index.js";
import { decodeImage, encodeImage } from "../../tools/image/index.js";
import { crc32 } from "../../tools/link/crc32.js";
import { encodeFrame } from "../../tools/link/framing.js";
import * as wire from "../../tools/link/protocol.js";
import { packagePath } from "../../tools/root.js";

export const TARGETS = ["image", "serial", "radio"] as const;
type Target = (typeof TARGETS)[number];

const { Action, Kind } = wire;
/** The targets put the real one in its place. */
const CHALLENGE = "00".repeat(20);

function message(kind: wire.Kind, body: Uint8Array = new Uint8Array()) {
  const head = { version: wire.WIRE_VERSION, reply: false, id: 1, device: wire.LOCAL, channel: 0 };
  return wire.encodeMessage({ ...head, kind, body });
}

function seeds(target: Target, image: Uint8Array): Uint8Array[] {
  const command = (action: wire.Action, value: number, argument?: Uint8Array) =>
    wire.encodeCommand({ action, value, argument }, CHALLENGE);
  const push = command(Action.Push, image.length, image.subarray(-32));
  if (target === "image") {
    const entry = new Uint32Array([0x4c4a4e43, 1, 1, 0, 0, 0, 0x01000101, 0]);
    entry[7] = crc32(new Uint8Array(entry.buffer, 0, 28));
    const withValues = encodeImage({ ...decodeImage(image), values: ["speed"] }).bytes;
    return [
      image,
      withValues,
      Buffer.concat([push, image]),
      Buffer.alloc(256, new Uint8Array(entry.buffer)),
    ];
  }
  const chunks = Array.from({ length: Math.ceil(image.length / wire.CHUNK_BYTES) }, (_, i) =>
    message(Kind.Data, wire.encodeData(CHALLENGE, image, i * wire.CHUNK_BYTES)),
  );
  const talks = [
    [message(Kind.Status), message(Kind.Setting, Uint8Array.of(0))],
    [message(Kind.Command, push), ...chunks, message(Kind.Command, command(Action.Rollback, 0))],
    [message(Kind.Command, command(Action.Set, 6, Buffer.from("channel")))],
    [message(Kind.Command, command(Action.Pair, 0, Buffer.alloc(22, 2)))],
  ];
  const counted = talks.map((talk) =>
    Buffer.concat(talk.map((m) => Uint8Array.of(m.length, ...m))),
  );
  return [...counted, encodeFrame(message(Kind.Status))];
}

function build(folder: string): string {
  const within = (path: string) =>
    readdirSync(packagePath(path), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".c") && !name.endsWith("engine.c"))
      .map((name) => join(path, name));
  const sources = ["host-c/catnap/src", "tests/c/fake", "tests/c/fuzz"].flatMap(within);
  const includes = [
    "host-c/sim/include",
    "host-c/catnap/include",
    "host-c/catnap/src",
    "tests/c/fake",
  ];
  const flags = [
    "-g",
    "-fsanitize=fuzzer,address,undefined",
    "-fno-sanitize-recover=all",
    ...chipDefines("esp32c6"),
  ];
  const program = join(folder, "fuzz");
  execFileSync(
    "clang",
    [...flags, ...includes.map((path) => `-I${path}`), ...sources, "-o", program],
    { cwd: packagePath() },
  );
  return program;
}

/** Keeps its corpus, and any input that fails, in `folder`. */
export async function prepareFuzzer(folder: string) {
  mkdirSync(folder, { recursive: true });
  generateAbi();
  const program = build(folder);
  const image = (await loadPolicy("tower")).bytes;
  const files = { FUZZ_BOARD: join(folder, "board"), FUZZ_POLICY: join(folder, "policy") };
  writeFileSync(files.FUZZ_BOARD, encodeBoard(loadBoard("xiao-c6-tower")));
  writeFileSync(files.FUZZ_POLICY, image);
  return (target: Target, options: string[]) => {
    const corpus = join(folder, target);
    mkdirSync(corpus, { recursive: true });
    seeds(target, image).forEach((seed, i) => writeFileSync(join(corpus, `seed-${i}`), seed));
    const env = { ...process.env, ...files, FUZZ_TARGET: target };
    const settings = { cwd: folder, env, encoding: "utf8", maxBuffer: 2 ** 28 } as const;
    return spawnSync(program, [...options, "-timeout=20", corpus], settings);
  };
}
