/** The board's loads, read from the wires: their signals, their current, and the host's guarantees. */
import { RoleKind } from "../../abi/constants.js";
import { type Role, rolesOf } from "../../board/board.js";
import type { Alarm } from "../agenda.js";
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import { FLOAT } from "./pad.js";
import type { Pads } from "./pads.js";
import type { Peripheral } from "./peripheral.js";
import type { Pm } from "./pm.js";

const DRIVEN = [RoleKind.Output, RoleKind.Supply, RoleKind.RadioSwitch, RoleKind.Pixel];

/** The host's own timer runs out at the limit, and needs a moment to act. */
const LIMIT_GRACE_US = 1000;

export class Outputs implements Peripheral {
  /** When each output came on, or Infinity while it is off. */
  state: { onSince: number[] };
  private readonly outputs: Role[];
  private readonly driven: Role[];
  private readonly limit: Alarm;

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    pm: Pm,
    private readonly pads: Pads,
  ) {
    const { board, meter } = core;
    this.outputs = rolesOf(board, RoleKind.Output);
    this.driven = board.roles.filter((role) => DRIVEN.includes(role.kind));
    this.state = { onSince: this.outputs.map(() => Infinity) };
    this.limit = core.world.alarm(() => this.checkLimits());
    cpu.onFlashWrite.push(() => this.checkMotorsOff());
    pm.onLightSleep.push(() => {
      this.checkAsleep("light");
      this.checkPsram();
    });
    this.outputs.forEach((role, place) => pads.watch(role.gpio, () => this.changed(role, place)));
    for (const role of this.driven) {
      const ma = board.currents.loads?.[role.name]?.ma;
      if (ma === undefined || role.kind === RoleKind.Pixel) continue;
      const part = meter.load(role.name);
      pads.watch(role.gpio, () => meter.set(part, ma * Math.max(0, this.duty(role))));
    }
  }

  private checkMotorsOff(): void {
    for (const role of this.outputs) {
      if (role.motor && this.duty(role) > 0) {
        this.core.violate("motor-in-flash-write", `${role.name} is on during a flash write`);
      }
    }
  }

  /** The chip must drive every output in sleep, even one with a resistor on the board. */
  checkAsleep(sleep: "light" | "deep"): void {
    for (const role of this.driven) {
      if (this.pads.at(role.gpio).drive < 0) {
        this.core.violate("floating-output", `${role.name} is not driven in ${sleep} sleep`);
      } else if (sleep === "deep" && this.duty(role) > 0) {
        this.core.violate("unsafe-output", `${role.name} is on in deep sleep`);
      }
    }
  }

  /** A hold has ended: the pad must already have been set up to drive what the hold did. */
  checkRelease(pin: number, heldDrive: number): void {
    const role = this.driven.find(({ gpio }) => gpio === pin);
    if (role && this.pads.at(pin).drive !== heldDrive) {
      this.core.violate("glitch", `${role.name} was released from its hold before it was driven`);
    }
  }

  /** ESP-IDF keeps the select high only with CONFIG_SPIRAM, which is off here (sleep_gpio.c). */
  private checkPsram(): void {
    const { core } = this;
    const pin = core.facts.psramSelect;
    if (pin === null || core.currents.psram === 0 || !this.pads.at(pin).isolates) return;
    core.violate(
      "psram-select",
      `the PSRAM's select, GPIO${pin}, floats in light sleep, so it leaks`,
    );
  }

  private duty(role: Role): number {
    return this.pads.activity(role.gpio, role.activeLow);
  }

  private changed(role: Role, place: number): void {
    const { core } = this;
    const { onSince } = this.state;
    const duty = this.duty(role);
    const percent = duty > 0 ? Math.max(1, Math.round(duty * 100)) : 0;
    core.signal(role.name, duty === FLOAT ? "float" : percent);
    if (duty > 0 === (onSince[place] !== Infinity)) return;
    onSince[place] = duty > 0 ? core.now : Infinity;
    let soonest = Infinity;
    for (let i = 0; i < onSince.length; i++) soonest = Math.min(soonest, this.limitAt(i));
    this.limit.at(soonest);
    const conflicting = this.outputs.find(
      (other, i) => i !== place && other.exclusive & role.exclusive && onSince[i] !== Infinity,
    );
    if (duty > 0 && conflicting) {
      const advice = this.cpu.state.running ? "" : ": in reset they need a resistor on the board";
      core.violate("bridge", `${role.name} and ${conflicting.name} are on together${advice}`);
    }
  }

  private limitAt(place: number): number {
    const { maxOnMs } = this.outputs[place];
    return maxOnMs === 0 ? Infinity : this.state.onSince[place] + maxOnMs * 1000 + LIMIT_GRACE_US;
  }

  private checkLimits(): void {
    this.outputs.forEach(({ name, maxOnMs }, place) => {
      if (this.limitAt(place) > this.core.now) return;
      this.core.violate("on-too-long", `${name} has been on for more than ${maxOnMs} ms`);
    });
  }
}
