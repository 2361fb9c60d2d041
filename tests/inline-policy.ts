/** A small policy, written where the test needs it. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./scratch.js";

const NAMES =
  "ActivityTracker, AtomicU32, Cause, DeepSleep, Delivery, Event, EventKind, Input, log, Output, Radio, RadioMode, Sender, Setting, Timer";

let folder: string | undefined;

/** Returns its file. It has a `button` and a `timer`, and whatever `declare` adds. */
export function inlinePolicy(name: string, { declare = "", start = "", onEvent = "" }) {
  const file = join((folder ??= scratchFolder()), `${name}.ts`);
  writeFileSync(
    file,
    `import { ${NAMES} } from "catnap-esp32/assembly";
    const button = Input.named("button");
    const timer = Timer.create();
    ${declare}
    export function start(cause: Cause): void { ${start} }
    export function onEvent(event: Event): void { ${onEvent} }`,
  );
  return file;
}
