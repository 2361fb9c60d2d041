/** A small policy, written where the test needs it. */
import { save } from "./build/authoring.js";

const NAMES =
  "ActivityTracker, AtomicU32, Cause, DeepSleep, Delivery, Event, EventKind, Input, log, Output, Published, Radio, RadioMode, Sender, Setting, Timer";

/** Returns its file. It has a `button` and a `timer`, and whatever `declare` adds. */
export function inlinePolicy(name: string, { declare = "", start = "", onEvent = "" }) {
  return save(
    `import { ${NAMES} } from "catnap-esp32/assembly";
    const button = Input.named("button");
    const timer = Timer.create();
    ${declare}
    export function start(cause: Cause): void { ${start} }
    export function onEvent(event: Event): void { ${onEvent} }`,
    `${name}.ts`,
  );
}
