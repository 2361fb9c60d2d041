/** What a schema cannot say: whether this chip, and the firmware's tables, can take these roles. */
import { LIMITS, RoleKind } from "../abi/constants.js";
import type { Chip } from "../chips/index.js";
import type { PlacedRole, Refuse } from "./roles.js";

const PWM_TIMERS = 4;

/** Outputs and pixels are signals under their own names, beside these. Extensions add theirs. */
export const RESERVED_NAMES = new Set([
  "chip",
  "wake",
  "boots",
  "policy",
  "state",
  "radio",
  "log",
  "no",
]);

const COUNTED_KINDS = new Map([
  [RoleKind.Input, "inputs"],
  [RoleKind.Output, "outputs"],
  [RoleKind.Analog, "analog inputs"],
  [RoleKind.Pixel, "pixels"],
]);

/** The pins that are free to use, as "0-18, 21". */
function usable(chip: Chip, gpios: readonly number[]): string {
  const free = gpios.filter((gpio) => !chip.flash.includes(gpio) && !chip.usb.includes(gpio));
  const firsts = free.filter((gpio) => !free.includes(gpio - 1));
  const lasts = free.filter((gpio) => !free.includes(gpio + 1));
  return firsts.map((first, i) => (first === lasts[i] ? first : `${first}-${lasts[i]}`)).join(", ");
}

function checkPin(chip: Chip, { role, path }: PlacedRole, refuse: Refuse): void {
  const { gpio } = role;
  const reject = (why: string, choices: readonly number[]): never =>
    refuse(path, `GPIO${gpio} of "${role.name}" ${why}. Use one of GPIO ${usable(chip, choices)}.`);
  if (!chip.gpios.includes(gpio)) reject(`does not exist on the ${chip.title}`, chip.gpios);
  if (chip.flash.includes(gpio)) reject(`belongs to the ${chip.title}'s flash`, chip.gpios);
  if (chip.usb.includes(gpio)) reject(`belongs to the ${chip.title}'s USB port`, chip.gpios);
  if (role.wakes && !chip.wake.includes(gpio))
    reject(`cannot wake the ${chip.title} from deep sleep`, chip.wake);
  if (role.kind === RoleKind.Analog && !chip.adc.includes(gpio))
    reject(`has no ADC on the ${chip.title}`, chip.adc);
  const isSignal = role.kind === RoleKind.Output || role.kind === RoleKind.Pixel;
  if (isSignal && RESERVED_NAMES.has(role.name)) {
    refuse(
      path,
      `"${role.name}" is the name of a signal or a keyword in scenarios. Choose another.`,
    );
  }
  if (role.pull === (role.activeLow ? "down" : "up")) {
    const cause = `"${role.name}" is pulled ${role.pull} to its active level, so it is active whenever nothing drives it`;
    refuse(["pins", role.name, "pull"], `${cause}. Change "pull" or "active".`);
  }
}

function checkSharing(placed: PlacedRole[], refuse: Refuse): void {
  placed.forEach(({ role, path }, place) => {
    for (const { role: other } of placed.slice(0, place)) {
      const chained = role.kind === RoleKind.Pixel && other.kind === RoleKind.Pixel;
      const both = `"${other.name}" and "${role.name}"`;
      if (!chained && role.gpio === other.gpio)
        refuse(path, `GPIO${role.gpio} is used twice, by ${both}.`);
      if (!chained) continue;
      if (role.gpio !== other.gpio || role.supply !== other.supply) {
        refuse(path, `pixels form one chain, so ${both} need the same "gpio" and "supply".`);
      }
      if (role.index === other.index) {
        refuse(
          path,
          `GPIO${role.gpio} is used twice: ${both} are both pixel ${role.index} of its chain. Give each its "index".`,
        );
      }
    }
  });
}

function checkCounts(chip: Chip, placed: PlacedRole[], refuse: Refuse): void {
  const limit = (some: PlacedRole[], most: number, what: string): void => {
    if (some.length > most)
      refuse(some[most].path, `a board has at most ${most} ${what}; this one has ${some.length}.`);
  };
  const ofKind = (kind: RoleKind): PlacedRole[] => placed.filter(({ role }) => role.kind === kind);
  const pwm = ofKind(RoleKind.Output).filter(({ role }) => role.rate > 0);
  const onePerRate = [...new Map(pwm.map((one) => [one.role.rate, one])).values()];
  limit(placed, LIMITS.boardRoles, "pins and pixels");
  for (const [kind, what] of COUNTED_KINDS) limit(ofKind(kind), LIMITS.ofKind, what);
  limit(ofKind(RoleKind.UsbSense), 1, "usb_sense pin");
  limit(pwm, chip.pwmChannels, `PWM outputs on the ${chip.title}`);
  limit(onePerRate, PWM_TIMERS, "PWM frequencies");
}

function checkWakeLevels(chip: Chip, placed: PlacedRole[], refuse: Refuse): void {
  const [first, ...others] = placed.filter(({ role }) => role.wakes);
  const different = others.find(({ role }) => role.activeLow !== first.role.activeLow);
  if (!chip.oneWakeLevel || !different) return;
  const both = `"${first.role.name}" and "${different.role.name}"`;
  refuse(
    different.path,
    `the ${chip.title} wakes on one level for all pins, but ${both} are active at different levels.`,
  );
}

export function checkRoles(chip: Chip, placed: PlacedRole[], refuse: Refuse): void {
  checkCounts(chip, placed, refuse);
  for (const one of placed) checkPin(chip, one, refuse);
  checkSharing(placed, refuse);
  checkWakeLevels(chip, placed, refuse);
}
