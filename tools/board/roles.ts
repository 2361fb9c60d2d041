/** From a board file's pins to the firmware's roles. */
import { RoleKind } from "../abi/constants.js";
import { quote, suggest } from "../errors.js";
import type { JsonPath } from "../text/json.js";
import type { Role } from "./board.js";
import type { BoardFile, PinEntry } from "./file.js";

/** A role, and where the file gives its GPIO. */
export interface PlacedRole {
  role: Role;
  path: JsonPath;
}

export type Refuse = (path: JsonPath, reason: string) => never;

const SINGLE_KINDS = {
  input: RoleKind.Input,
  output: RoleKind.Output,
  pixel: RoleKind.Pixel,
  analog: RoleKind.Analog,
  supply: RoleKind.Supply,
  usb_sense: RoleKind.UsbSense,
  radio_switch: RoleKind.RadioSwitch,
};

/** What a name may refer to, elsewhere in the file. */
const NAMEABLE = {
  supply: [RoleKind.Supply],
  output: [RoleKind.Output],
  load: [RoleKind.Output, RoleKind.Supply, RoleKind.RadioSwitch],
};

function expand(name: string, pin: PinEntry): PlacedRole[] {
  const common = {
    name,
    wakes: pin.wake ?? false,
    motor: pin.motor ?? false,
    exclusive: 0,
    supply: null,
    settleUs: pin.settle_us ?? 0,
    rate: pin.kind === "analog" ? Math.round((pin.ratio ?? 1) * 1e6) : (pin.pwm_hz ?? 0),
    maxOnMs: pin.max_on_ms ?? 0,
    pull: pin.pull ?? null,
  };
  const lines = (member: "rows" | "columns" | "contacts", kind: RoleKind): PlacedRole[] =>
    (pin[member] ?? []).map((gpio, index) => ({
      role: {
        ...common,
        kind,
        gpio,
        index,
        activeLow: true,
        wakes: common.wakes && kind === RoleKind.Sense,
      },
      path: ["pins", name, member, index],
    }));
  if (pin.kind === "matrix")
    return [...lines("rows", RoleKind.Drive), ...lines("columns", RoleKind.Sense)];
  if (pin.kind === "wheel") return lines("contacts", RoleKind.Sense);
  const role = {
    ...common,
    kind: SINGLE_KINDS[pin.kind],
    gpio: pin.gpio ?? 0,
    index: pin.index ?? 0,
    activeLow: pin.active === "low",
  };
  return [{ role, path: ["pins", name, "gpio"] }];
}

export function buildRoles(file: BoardFile, refuse: Refuse): PlacedRole[] {
  const placed = Object.entries(file.pins).flatMap(([name, pin]) => expand(name, pin));
  const roles = placed.map(({ role }) => role);

  const named = (name: string, kind: keyof typeof NAMEABLE, path: JsonPath): Role => {
    const choices = roles.filter((role) => NAMEABLE[kind].includes(role.kind));
    const names = choices.map((role) => role.name);
    return (
      choices.find((role) => role.name === name) ??
      refuse(path, `this board has no ${kind} ${quote(name)}. ${suggest(name, names)}`)
    );
  };

  for (const role of roles) {
    const name = file.pins[role.name].supply;
    if (name === undefined) continue;
    const supply = named(name, "supply", ["pins", role.name, "supply"]);
    role.supply = roles.indexOf(supply);
    role.settleUs = supply.settleUs;
  }
  file.never_together?.forEach((group, bit) => {
    group.forEach(
      (name, i) => (named(name, "output", ["never_together", bit, i]).exclusive |= 1 << bit),
    );
  });
  for (const name of Object.keys(file.currents?.loads ?? {}))
    named(name, "load", ["currents", "loads", name]);
  return placed;
}
