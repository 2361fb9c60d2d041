// Random scenarios, as text: whatever fails can be saved and given to `catnap sim`.
import fc from "fast-check";
import { packagePath } from "../../tools/root.js";

export const GREMLIN = packagePath("tests", "random", "gremlin.ts");

/** Steps, each with the time in milliseconds that passes after it. */
type Steps = [command: string, thenMs: number][];

const between = (min: number, max: number) => fc.integer({ min, max });
const weighted = (...choices: [number, fc.Arbitrary<Steps>][]) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

/** Often within a bounce or a boot, often past a short timeout. */
const pause = fc.oneof(between(1, 60), between(60, 1200), between(1200, 7000));
const oneOf = (...commands: string[]) =>
  fc.tuple(fc.constantFrom(...commands), pause).map((step): Steps => [step]);
const powerCut = fc.tuple(between(1, 2000), pause).map(([offMs, thenMs]): Steps => [
  ["power off", offMs],
  ["power on", thenMs],
]);

function scenario(headers: string[], step: fc.Arbitrary<Steps>, maxLength: number) {
  return fc.array(step, { maxLength, size: "max" }).map((groups) => {
    let atMs = 1;
    const lines = groups.flat().map(([command, thenMs]) => {
      const line = `${atMs}ms ${command}`;
      atMs += thenMs;
      return line;
    });
    return [...headers, ...lines, `${atMs + 8000}ms end`].join("\n");
  });
}

const pulserStep = weighted(
  [10, oneOf("press button", "release button")],
  [4, oneOf("press button bouncing 8ms", "release button bouncing 8ms")],
  [2, oneOf("battery 3.9V", "battery 3.3V", "battery 3V", "battery 0V")],
  [2, oneOf("usb attach", "usb detach", "usb charger")],
  [2, oneOf("emergency", "reset", "reset brownout", "reset watchdog")],
  [3, oneOf("push pulser", `push ${GREMLIN}`, "push keyboard")],
  [1, powerCut],
);

export const pulserRuns = fc
  .tuple(fc.constantFrom("pulser", GREMLIN), between(1, 1000000), between(2, 20))
  .chain(([policy, seed, seconds]) => {
    const setting = policy === GREMLIN ? `seed ${seed}` : `session ${seconds}s`;
    const step = weighted([12, pulserStep], [1, oneOf(`set ${setting}`)]);
    return scenario(["board xiao-c6-pulser", `policy ${policy}`, `0s set ${setting}`], step, 40);
  });

const key = fc.oneof(
  fc.tuple(between(0, 3), between(0, 5)).map((place) => `finger.${place.join(".")}`),
  fc.tuple(between(0, 3), between(0, 2)).map((place) => `thumb.${place.join(".")}`),
);

/** The next step waits until the key has been up for longer than its bounce and debounce. */
const tap = fc
  .tuple(
    key,
    between(20, 250),
    fc.constantFrom("", " bouncing 4ms"),
    fc.oneof(between(0, 80), pause),
  )
  .map(([name, forMs, bounce, thenMs]): Steps => [
    [`tap ${name} for ${forMs}ms${bounce}`, forMs + 25 + thenMs],
  ]);

const keyboardStep = weighted(
  [20, tap],
  [4, oneOf("tower drop 1", "tower drop 2", "tower drop 5")],
  [2, oneOf("scroll 2", "scroll -1", "mouse 30 -20", "mouse 0 0")],
  [2, oneOf("tower layer 2", "tower caps on", "tower caps off", "usb attach", "usb detach")],
  [2, oneOf("push keyboard", "push keyboard-eco", "set idle 2s")],
  [1, powerCut],
);

export const keyboardRuns = fc.constantFrom("keyboard", "keyboard-eco").chain((policy) => {
  const timeouts = [
    "idle 1s",
    "drowsy 2s",
    "stuck 3s",
    ...(policy === "keyboard" ? [] : ["sleep 4s"]),
  ];
  const settings = timeouts.map((setting) => `0s set ${setting}`);
  return scenario(["board leaf-s3-keyboard", `policy ${policy}`, ...settings], keyboardStep, 50);
});
