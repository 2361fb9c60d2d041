/**
 * The one check of an image, wherever it came from. Anyone can give an edited image a new hash, and
 * wasm3 validates nothing, so what the header says is compared with what the module needs.
 */
import { Cell, LIMITS } from "../abi/constants.js";
import { quote, type Refuse } from "../errors.js";
import { decodeImage, type PolicyImage } from "../image/index.js";
import { BadDeclaration } from "./bad-declaration.js";
import { MAX_VALUE_STACK_BYTES, measureStacks } from "./bounds.js";
import { describe, ENTRY_POINTS, entryPoints } from "./entries.js";
import { checkModule, isDeclaration } from "./gate.js";
import { importsVersionOf } from "./imports.js";
import { isMachineImport } from "./machine/calls.js";
import { checkMetering } from "./metering.js";
import { Tables } from "./tables.js";
import { Unit } from "./unit.js";
import type { Func } from "./wasm/module.js";

/** What the build removes from a module, or adds to it, so that a device can load it. */
function checkFinished(unit: Unit, refuse: Refuse): void {
  const { start, functions, exports, customSections } = unit.module;
  if (start) refuse("the image's module has a start function");
  const unknown = functions.find((func) => isDeclaration(func) || isMachineImport(func));
  if (unknown) refuse(`the image imports ${unknown.imported?.name}, which a device does not have`);
  entryPoints(unit).forEach((func, i) => {
    if (describe(func) !== "(i32)") refuse(`the image's ${ENTRY_POINTS[i]} must take one i32`);
  });
  // wasm3 finds an entry point by any of these names, so it could call a function with no bounds.
  const extra = exports.find(({ name }) => !ENTRY_POINTS.some((entry) => entry === name));
  if (extra) refuse(`the image exports ${quote(extra.name)}, which is no entry point`);
  if (customSections.some((name) => name.split("\0")[0] === "name"))
    refuse("the image's module has a section of names");
}

/** A bound that is too high is safe: the device sets more aside, or refuses the image. */
function checkBounds(image: PolicyImage, unit: Unit, refuse: Refuse): void {
  const stacks = measureStacks(unit.module, (func, predicate) =>
    unit.refuseAt([{ func, offset: 0 }], predicate),
  );
  const check = (field: string, given: number, needed: number, limit: number): void => {
    const claim = `the image gives its ${field} as ${given}`;
    if (given < needed) refuse(`${claim}, but its module needs ${needed}`);
    if (given > limit) refuse(`${claim}, and the limit is ${limit}`);
  };
  check("depth", image.nativeDepth, stacks.nativeDepth, Infinity);
  check("stack", image.valueStackBytes, stacks.valueStackBytes, MAX_VALUE_STACK_BYTES);
  // To wasm3, a limit of 0 is no limit.
  check("memory", image.memoryBytes, Math.max(unit.dataEnd, 1), LIMITS.memoryBytes);
  check("imports version", image.importsVersion, importsVersionOf(unit.module), Infinity);
  check("version", image.version, 0, 2 ** 31 - 1);
}

/**
 * The declarations are no longer in the module, so the tables are declared again under the build's
 * rules. The device checks each index into them when the policy uses it.
 */
function checkTables(
  { roles, settings, states, values, timerCount }: PolicyImage,
  refuse: Refuse,
): void {
  const tables = new Tables();
  try {
    const indexes = [
      roles.map(({ name, kind }) => tables.role(name, kind)),
      settings.map((setting) => tables.setting(setting)),
      states.map((name) => tables.state(name)),
      values.map((name) => tables.value(name) - Cell.Named),
      Array.from({ length: timerCount }, () => tables.timer()),
    ];
    if (indexes.some((table) => table.some((index, place) => index !== place)))
      refuse("the image lists a role, a setting, a state or a value twice");
  } catch (error) {
    if (!(error instanceof BadDeclaration)) throw error;
    refuse(`the image ${error.message.replace(/\.$/, "")}`);
  }
}

/** Returns the image as it is, or throws an InputError that says why it must not be run. */
export function verifyImage(bytes: Uint8Array, file: string): PolicyImage {
  const image = decodeImage(Uint8Array.from(bytes), file);
  const unit = new Unit(image.module, file);
  const refuse: Refuse = (reason) =>
    unit.refuse(`${reason}. \`catnap build\` makes no such image: build the policy again.`);
  checkModule(unit);
  checkMetering(unit, ({ name }: Func, predicate: string) =>
    refuse(`the image's function ${quote(name)} ${predicate}`),
  );
  checkFinished(unit, refuse);
  checkBounds(image, unit, refuse);
  checkTables(image, refuse);
  return image;
}
