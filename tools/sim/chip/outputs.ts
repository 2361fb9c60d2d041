/** The board's loads, read from the wires: their signals, their current, and the host's guarantees. */
import { RoleKind } from "../../abi/constants.js";
import { type Role, rolesOf } from "../../board/board.js";
import type { Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import { FLOAT } from "./pad.js";
import type { Peripheral } from "./peripheral.js";

const DRIVEN = [RoleKind.Output, RoleKind.Supply, RoleKind.RadioSwitch, RoleKind.Pixel];

/** The host's own timer runs out at the limit, and needs a moment to act. */
const LIMIT_GRACE_US = 1000;

export class Outputs implements Peripheral {
  /** For each output, Infinity while it is off. */
  state: { onSince: number[] };
  private readonly outputs: Role[];
  private readonly driven: Role[];
  private readonly limit: Alarm;

  constructor(private readonly chip: Chip) {
    const { board, pads, meter } = chip;
    this.outputs = rolesOf(board, RoleKind.Output);
    this.driven = board.roles.filter((role) => DRIVEN.includes(role.kind));
    this.state = { onSince: this.outputs.map(() => Infinity) };
    this.limit = chip.world.alarm(() => this.checkLimits());
    this.outputs.forEach((role, place) => pads.watch(role.gpio, () => this.changed(role, place)));
    for (const role of this.driven) {
      const ma = board.currents.loads?.[role.name]?.ma;
      if (ma === undefined || role.kind === RoleKind.Pixel) continue;
      const part = meter.load(role.name);
      pads.watch(role.gpio, () => meter.set(part, ma * Math.max(0, this.duty(role))));
    }
  }

  checkMotorsOff(): void {
    for (const role of this.outputs) {
      if (role.motor && this.duty(role) > 0) {
        this.chip.violate("motor-in-flash-write", `${role.name} is on during a flash write`);
      }
    }
  }

  /** A resistor on the board does not excuse a pad that the chip lets go of. */
  checkAsleep(sleep: "light" | "deep"): void {
    for (const role of this.driven) {
      if (this.chip.pads.at(role.gpio).drive < 0) {
        this.chip.violate("floating-output", `${role.name} is not driven in ${sleep} sleep`);
      } else if (sleep === "deep" && this.duty(role) > 0) {
        this.chip.violate("unsafe-output", `${role.name} is on in deep sleep`);
      }
    }
  }

  /** A hold has ended: the pad must already have been set up to drive what the hold did. */
  checkRelease(pin: number, heldDrive: number): void {
    const role = this.driven.find(({ gpio }) => gpio === pin);
    if (role && this.chip.pads.at(pin).drive !== heldDrive) {
      this.chip.violate("glitch", `${role.name} was released from its hold before it was driven`);
    }
  }

  private duty(role: Role): number {
    return this.chip.pads.activity(role.gpio, role.activeLow);
  }

  private changed(role: Role, place: number): void {
    const { chip } = this;
    const { onSince } = this.state;
    const duty = this.duty(role);
    const percent = duty > 0 ? Math.max(1, Math.round(duty * 100)) : 0;
    chip.signal(role.name, duty === FLOAT ? "float" : percent);
    if (duty > 0 === (onSince[place] !== Infinity)) return;
    onSince[place] = duty > 0 ? chip.now : Infinity;
    let soonest = Infinity;
    for (let i = 0; i < onSince.length; i++) soonest = Math.min(soonest, this.limitAt(i));
    this.limit.at(soonest);
    const rival = this.outputs.find(
      (other, i) => i !== place && other.exclusive & role.exclusive && onSince[i] !== Infinity,
    );
    if (duty > 0 && rival) {
      const advice = chip.cpu.state.running ? "" : ": in reset they need a resistor on the board";
      chip.violate("bridge", `${role.name} and ${rival.name} are on together${advice}`);
    }
  }

  private limitAt(place: number): number {
    const { maxOnMs } = this.outputs[place];
    return maxOnMs === 0 ? Infinity : this.state.onSince[place] + maxOnMs * 1000 + LIMIT_GRACE_US;
  }

  private checkLimits(): void {
    this.outputs.forEach(({ name, maxOnMs }, place) => {
      if (this.limitAt(place) > this.chip.now) return;
      this.chip.violate("on-too-long", `${name} has been on for more than ${maxOnMs} ms`);
    });
  }
}
