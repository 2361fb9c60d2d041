/** From a policy's file to its image. Importing this loads Binaryen, which takes a while. */
import { LIMITS } from "../abi/constants.js";
import { InputError, quote } from "../errors.js";
import { encodeImage, type PolicyImage } from "../image/index.js";
import { bake, Inlining } from "./bake.js";
import { measureStacks } from "./bounds.js";
import { memorySize, stringAt } from "./data.js";
import { type Declared, runDeclarations, trailOf } from "./declare.js";
import { checkModule } from "./gate.js";
import { importsVersionOf } from "./imports.js";
import { readStatechart } from "./machine/index.js";
import { checkRoleCounts } from "./roles.js";
import type { Model } from "./machine/model.js";
import { policyName } from "./sources.js";
import { Unit } from "./unit.js";
import { verifyImage } from "./verify.js";
import { ExportKind, findExport, type Func, labelOf } from "./wasm/module.js";

/** Three quarters of what the S3's default stack holds. */
const COMFORTABLE_DEPTH = 384;

/** From `export const name = "lamp"`, or else from the file's name. */
function nameOf(unit: Unit, { globals, memory }: Declared): string {
  const index = findExport(unit.module, "name", ExportKind.Global);
  const name = index === undefined ? undefined : stringAt(memory, Number(globals[index]));
  if (name === undefined) return policyName(unit.file);
  if (/^[!-~][ -~]*$/.test(name) && name.length <= LIMITS.policyNameLength) return name;
  return unit.refuse(
    `the name is ${quote(name)}. Make it 1 to ${LIMITS.policyNameLength} ASCII characters.`,
  );
}

/** From `export const version = 3`. */
function versionOf(unit: Unit, declared: Declared): number {
  const index = findExport(unit.module, "version", ExportKind.Global);
  const version = index === undefined ? 1 : Number(declared.globals[index]);
  if (version < 0 || version >= 2 ** 31)
    unit.refuse(`the version is ${version}. Make it a whole number from 0.`);
  return version;
}

/** The author's function that an optimised one came from. Others may be inlined in it by now. */
function originalOf({ module }: Unit, baked: Func): Func {
  const index = findExport(module, baked.name.replace(/^catnap:/, ""), ExportKind.Function);
  return (
    module.functions.find((func) => func.index === index || labelOf(func) === baked.name) ?? baked
  );
}

interface Finished {
  binary: Uint8Array;
  importsVersion: number;
  stacks: ReturnType<typeof measureStacks>;
}

function finish(
  unit: Unit,
  declared: Declared,
  model: Model | undefined,
  inlining: Inlining,
): Finished {
  const { binary, named } = bake(unit, declared, model, inlining);
  // A refusal here can name the author's line, which `verifyImage` cannot.
  const { module } = new Unit(named, unit.file);
  const stacks = measureStacks(module, (func, predicate) =>
    unit.refuseAt([{ func: originalOf(unit, func), offset: 0 }], predicate),
  );
  return { binary, importsVersion: importsVersionOf(module), stacks };
}

/** One large function is the fastest, but its frames stay on the stack until its very end. */
function finishShallow(unit: Unit, declared: Declared, model: Model | undefined): Finished {
  try {
    const inlined = finish(unit, declared, model, Inlining.All);
    if (inlined.stacks.nativeDepth <= COMFORTABLE_DEPTH) return inlined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return finish(unit, declared, model, Inlining.Small);
}

export function buildImage(unit: Unit): PolicyImage {
  checkModule(unit);
  const declared = runDeclarations(unit);
  const memoryBytes = memorySize(unit, declared);
  const { model, diagram } = readStatechart(unit, declared);
  const { binary, importsVersion, stacks } = finishShallow(unit, declared, model);

  const { roles, settings, states, values } = declared.tables;
  const image = encodeImage({
    name: nameOf(unit, declared),
    version: versionOf(unit, declared),
    roles,
    settings,
    states: states.map(({ name }) => name),
    values: values.map(({ name }) => name),
    importsVersion,
    timerCount: (model ?? declared.tables).timerCount,
    memoryBytes,
    ...stacks,
    module: binary,
  });
  if (image.bytes.length > LIMITS.imageBytes) {
    unit.refuse(
      `the image would have ${image.bytes.length} bytes, and the limit is ${LIMITS.imageBytes}.`,
    );
  }
  const origin = {
    roles: roles.map(
      (_, i) => unit.placeOf(trailOf(declared, "declare_role", i)) ?? { file: unit.file },
    ),
    diagram,
  };
  checkRoleCounts(roles, origin.roles);
  return { ...verifyImage(image.bytes, unit.file), origin };
}
