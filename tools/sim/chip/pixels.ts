/** A chain of WS2812 pixels and its supply. They keep their colour for as long as they have power. */
import { RoleKind } from "../../abi/constants.js";
import { type Role, rolesOf } from "../../board/board.js";
import type { Core } from "./core.js";
import type { Pads } from "./pads.js";
import type { Peripheral } from "./peripheral.js";
import type { System } from "./system.js";

export interface Waveform {
  startedAt: number;
  zeroHighUs: number;
  oneHighUs: number;
  msbFirst: boolean;
}

/** From the WS2812B's datasheet: the low time between frames, and what tells a 1 from a 0. */
const LATCH_US = 280;
const ONE_HIGH_US = 0.55;

export class Pixels implements Peripheral {
  state = { poweredSince: Infinity, lastFrameAt: -Infinity, colours: [] as number[] };
  private readonly roles: Role[];
  private readonly supply?: Role;
  private readonly part: number = 0;

  constructor(
    private readonly core: Core,
    private readonly system: System,
    private readonly pads: Pads,
  ) {
    this.roles = rolesOf(core.board, RoleKind.Pixel);
    if (this.roles.length === 0) return;
    const { supply, gpio } = this.roles[0];
    this.supply = supply === null ? undefined : core.board.roles[supply];
    this.part = core.meter.part("pixels");
    pads.watch(this.supply?.gpio ?? gpio, () => this.updatePower());
  }

  /** Bytes come in the order green, red, blue. */
  receive(pin: number, bytes: Uint8Array, waveform: Waveform): void {
    const { core, state, roles } = this;
    if (roles.at(0)?.gpio !== pin || state.poweredSince === Infinity) return;
    const error = this.errorIn(waveform);
    state.lastFrameAt = core.now;
    if (error) return core.violate("pixel-frame", `a frame for the pixels ${error}`);
    for (let at = 0; at + 3 <= bytes.length; at += 3) {
      state.colours[at / 3] = (bytes[at + 1] << 16) | (bytes[at] << 8) | bytes[at + 2];
    }
    this.publish();
  }

  private errorIn({ startedAt, zeroHighUs, oneHighUs, msbFirst }: Waveform): string | undefined {
    const { poweredSince, lastFrameAt } = this.state;
    if (startedAt < poweredSince + this.roles[0].settleUs)
      return "came before their supply settled";
    if (startedAt < lastFrameAt + LATCH_US) return "came before the last one had latched";
    const readable = zeroHighUs > 0 && zeroHighUs < ONE_HIGH_US && oneHighUs > ONE_HIGH_US;
    return readable && msbFirst ? undefined : "has the wrong bit timing or order";
  }

  private updatePower(): void {
    const { core, state, supply } = this;
    const powered = supply
      ? this.pads.activity(supply.gpio, supply.activeLow) === 1
      : this.system.state.phase !== "off";
    state.poweredSince = powered ? Math.min(state.poweredSince, core.now) : Infinity;
    if (!powered) state.colours = [];
    this.publish();
  }

  private publish(): void {
    const { core, state } = this;
    const { pixel_dark, pixel_channel } = core.currents;
    let ma = 0;
    for (const { name, index } of this.roles) {
      const rgb = state.colours[index] ?? 0;
      ma += pixel_dark + (pixel_channel * ((rgb >> 16) + ((rgb >> 8) & 255) + (rgb & 255))) / 255;
      core.signal(name, `#${rgb.toString(16).padStart(6, "0")}`);
    }
    core.meter.set(this.part, state.poweredSince === Infinity ? 0 : ma);
  }
}
