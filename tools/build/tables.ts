/** Collects what a policy declares into the image's tables. */
import { Cell, FIXED_VALUES, LIMITS, RoleKind, Unit } from "../abi/constants.js";
import { quote } from "../errors.js";
import type { PolicyRole, PolicySetting } from "../image/index.js";
import { BadDeclaration, checkName, checkRoom, checkStateName } from "./bad-declaration.js";
import { Chart, chartDeclarations } from "./machine/chart.js";

const POLICY_ROLE_KINDS = [
  RoleKind.Input,
  RoleKind.Output,
  RoleKind.Pixel,
  RoleKind.Analog,
  RoleKind.Sense,
];

const checkLowerCase = (what: string, name: string): void =>
  checkName(what, name, /^[a-z][a-z0-9_-]*$/, "lower-case letters");

/**
 * Declaring the same thing again gives the same index, so that parts of a policy can share it.
 * Scenarios ignore case, so names must differ by more.
 */
function add<T extends { name: string }>(
  table: T[],
  entry: T,
  what: string,
  limit: number,
): number {
  const index = table.findIndex(({ name }) => name.toLowerCase() === entry.name.toLowerCase());
  if (index < 0) {
    checkRoom(what, table.length, limit);
    return table.push(entry) - 1;
  }
  if (JSON.stringify(table[index]) === JSON.stringify(entry)) return index;
  throw new BadDeclaration(
    `declares the ${what} ${quote(entry.name)} again, differently. Give it another name.`,
  );
}

export class Tables {
  readonly roles: PolicyRole[] = [];
  readonly settings: PolicySetting[] = [];
  readonly states: { name: string }[] = [];
  readonly values: { name: string }[] = [];
  readonly chart = new Chart();
  timerCount = 0;

  role(name: string, kind: RoleKind): number {
    checkLowerCase("role", name);
    if (!POLICY_ROLE_KINDS.includes(kind)) {
      throw new BadDeclaration(
        `gives the role ${quote(name)} the kind ${kind}. Use 1 (input), 2 (output), 3 (pixel), 4 (analog) or 9 (keys).`,
      );
    }
    return add(this.roles, { name, kind }, "role", LIMITS.roles);
  }

  setting(setting: PolicySetting): number {
    const { name, initial, min, max, unit } = setting;
    checkLowerCase("setting", name);
    if (!(unit in Unit))
      throw new BadDeclaration(`gives the setting ${quote(name)} the unknown unit ${unit}.`);
    if (initial < min || initial > max) {
      const suffix = ["", " ms", "%", " mV"][unit];
      throw new BadDeclaration(
        `gives the setting ${quote(name)} the default ${initial}${suffix}, outside its range of ${min} to ${max}${suffix}.`,
      );
    }
    return add(this.settings, setting, "setting", LIMITS.settings);
  }

  state(name: string): number {
    checkStateName(name);
    return add(this.states, { name }, "state", LIMITS.states);
  }

  /** Returns the value's cell. */
  value(name: string): number {
    checkLowerCase("value", name);
    return (
      FIXED_VALUES.get(name) ?? Cell.Named + add(this.values, { name }, "value", LIMITS.values)
    );
  }

  timer(): number {
    checkRoom("timer", this.timerCount, LIMITS.timers);
    return this.timerCount++;
  }
}

export type Declarations = Record<string, (...args: number[]) => number>;

/** The `declare_` imports. `text` reads a name from the module's memory. */
export function declarations(
  tables: Tables,
  text: (address: number, length: number) => string,
): Declarations {
  return {
    declare_role: (at, length, kind) => tables.role(text(at, length), kind),
    declare_setting: (at, length, initial, min, max, unit) =>
      tables.setting({ name: text(at, length), initial, min, max, unit }),
    declare_state: (at, length) => tables.state(text(at, length)),
    declare_timer: () => tables.timer(),
    declare_value: (at, length) => tables.value(text(at, length)),
    ...chartDeclarations(tables.chart, text),
  };
}
