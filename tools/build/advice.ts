/** What a policy may not do, and what to write instead. Each continues a sentence's subject. */

export const ADVICE = {
  float:
    "uses floating point, which a policy cannot. Use i32 in a smaller unit: milliseconds(1500) " +
    "for 1.5 s, 3300 millivolts for 3.3 V, x * 65 / 100 for x * 0.65.",
  math:
    "uses Math, which works in floating point, and a policy cannot. For whole numbers, " +
    "min(a, b), max(a, b) and abs(a) are built in.",
  throw: "throws, but a policy has no exceptions. To stop it, write assert(condition).",
  version: "gives the version as text. Make it a whole number: export const version = 2.",
  new:
    "uses `new`, but a policy has no heap. Keep values in top-level variables, in a top-level " +
    "object literal (const limits: Limits = { low: 1 }) or in a top-level table " +
    "(const steps = [0, 0, 0]).",
  allocation:
    "allocates memory while the policy runs, but a policy has no heap. Make objects and arrays " +
    "in top-level constants, and change their contents in place.",
  string:
    "is a string operation, which a policy cannot do. Compare numbers or enums, and to log a " +
    'number write log("battery at {} mV", millivolts).',
  overflow:
    "overflows a Duration, whose limit is 2147483647 ms: 596 hours, or 24.8 days. To wait " +
    "longer, count several shorter waits.",
  recursion: "so its stack has no bound. Write a loop in place of the recursion.",
  indirectCall:
    "calls a function through a value, so its stack has no bound. Call each function by name, " +
    "choosing with `if` or `switch`, and write a `for` loop in place of forEach or map.",
  asconfig:
    "was compiled by asc without catnap's options, so a device cannot run it. Write " +
    '{ "extends": "catnap-esp32/asconfig.json" } in asconfig.json, with nothing else, and run ' +
    "asc again. Or give catnap the .ts file.",
  memoryGrow: "uses memory.grow, but a policy's memory is fixed. Keep data in top-level variables.",
} as const;

/** For the imports that compilers' own libraries ask for. */
export const IMPORT_ADVICE: [RegExp, string][] = [
  [/^env\.(console\.|trace$)/, 'Write log("battery at {} mV", millivolts).'],
  [/^env\.(Date|performance)\./, "A policy has no calendar. Use uptimeUs(), or a Timer."],
  [/^env\.abort$/, "The device has no C library. Call __builtin_trap() instead."],
  [/^wasi_/, "The device has no WASI. Compile for bare wasm32, with no standard library."],
];
