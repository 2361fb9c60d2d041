import { readFileSync } from "node:fs";
import binaryen from "binaryen";
import { loadPolicy } from "../../../tools/build/index.js";
import { encodeImage, type PolicyContents } from "../../../tools/image/index.js";
import { packagePath } from "../../../tools/root.js";
import { type Fault, KEYBOARD, PULSER } from "../fault.js";
import { redefine, shim } from "../sabotage.js";

/** A shipped policy's image with other contents, as another toolchain might have made it. */
async function forged(name: string, changes: Partial<PolicyContents>) {
  return encodeImage({ ...(await loadPolicy(name)), ...changes });
}

/** It has the tables of rash.ts, in which role 1 is a motor. */
function unchecked(text: string) {
  const module = binaryen.parseText(text).emitBinary();
  return forged(packagePath("tests", "safeguards", "rash.ts"), { module });
}

const MISSING_IMPORT = `(module
  (import "catnap" "output_set" (func $output_set (param i32 i32)))
  (import "catnap" "absent" (func $absent))
  (memory 1)
  (func $later (call $absent))
  (func (export "start") (param i32) (call $output_set (i32.const 1) (i32.const 50)))
  (func (export "onEvent") (param i32) (call $later)))`;

const BUSY_WAIT = packagePath("tests", "safeguards", "busy-wait.wat");

export const ENGINE: Fault[] = [
  {
    symptom: "a valid module overflows the native stack",
    scenario: `${KEYBOARD}1s expect log needs more stack`,
    policy: () => forged("keyboard", { nativeDepth: 2000 }),
    without: { patches: [redefine(shim("runtime/policy.c"), "catnap_image_fits(image) NULL")] },
    shows: /rule "stack"/,
  },
  {
    symptom: "loading fails for want of RAM",
    scenario: `${PULSER}1s expect no log needs more heap\n1s expect state SESSION`,
    without: {
      patches: [
        {
          file: shim("runtime/engine.c"),
          find: "->memoryLimit = ",
          replace: "->memoryLimit = 0 * ",
        },
      ],
    },
    shows: /expected no log needs more heap/,
  },
  {
    symptom: "a missing import strikes late",
    scenario: `${PULSER}0s expect motor_a 0 until 1s\n1s expect log unknown import`,
    policy: () => unchecked(MISSING_IMPORT),
    without: {
      patches: [
        { file: shim("runtime/engine.c"), find: 'return "unknown import";', replace: "continue;" },
        redefine(shim("runtime/engine.c"), "m3_CompileModule(module) NULL"),
      ],
    },
    shows: /expected motor_a 0/,
  },
  {
    symptom: "a guest loop cannot be stopped",
    scenario: `${PULSER}policy ${BUSY_WAIT}\n1s expect log fuel\n1s expect boots 1`,
    without: { policy: () => unchecked(readFileSync(BUSY_WAIT, "utf8")) },
    shows: /task-watchdog/,
  },
];
