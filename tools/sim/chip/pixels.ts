/** A chain of WS2812 pixels and its supply. They keep their colour for as long as they are fed. */
import { RoleKind } from "../../abi/constants.js";
import { type Role, rolesOf } from "../../board/board.js";
import type { Chip } from "./chip.js";
import type { Peripheral } from "./peripheral.js";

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
  state = { fedSince: Infinity, lastFrameAt: -Infinity, colours: [] as number[] };
  private readonly roles: Role[];
  private readonly supply?: Role;
  private readonly part: number = 0;

  constructor(private readonly chip: Chip) {
    this.roles = rolesOf(chip.board, RoleKind.Pixel);
    if (this.roles.length === 0) return;
    const { supply, gpio } = this.roles[0];
    this.supply = supply === null ? undefined : chip.board.roles[supply];
    this.part = chip.meter.part("pixels");
    chip.pads.watch(this.supply?.gpio ?? gpio, () => this.feed());
  }

  /** Bytes come in the order green, red, blue. */
  receive(pin: number, bytes: Uint8Array, waveform: Waveform): void {
    const { chip, state, roles } = this;
    if (roles.at(0)?.gpio !== pin || state.fedSince === Infinity) return;
    const flaw = this.flawOf(waveform);
    state.lastFrameAt = chip.now;
    if (flaw) return chip.violate("pixel-frame", `a frame for the pixels ${flaw}`);
    for (let at = 0; at + 3 <= bytes.length; at += 3) {
      state.colours[at / 3] = (bytes[at + 1] << 16) | (bytes[at] << 8) | bytes[at + 2];
    }
    this.show();
  }

  private flawOf({ startedAt, zeroHighUs, oneHighUs, msbFirst }: Waveform): string | undefined {
    const { fedSince, lastFrameAt } = this.state;
    if (startedAt < fedSince + this.roles[0].settleUs) return "came before their supply settled";
    if (startedAt < lastFrameAt + LATCH_US) return "came before the last one had latched";
    const readable = zeroHighUs > 0 && zeroHighUs < ONE_HIGH_US && oneHighUs > ONE_HIGH_US;
    return readable && msbFirst ? undefined : "has the wrong bit timing or order";
  }

  private feed(): void {
    const { chip, state, supply } = this;
    const fed = supply
      ? chip.pads.activity(supply.gpio, supply.activeLow) === 1
      : chip.system.state.phase !== "off";
    state.fedSince = fed ? Math.min(state.fedSince, chip.now) : Infinity;
    if (!fed) state.colours = [];
    this.show();
  }

  private show(): void {
    const { chip, state } = this;
    const { pixel_dark, pixel_channel } = chip.currents;
    let ma = 0;
    for (const { name, index } of this.roles) {
      const rgb = state.colours[index] ?? 0;
      ma += pixel_dark + (pixel_channel * ((rgb >> 16) + ((rgb >> 8) & 255) + (rgb & 255))) / 255;
      chip.signal(name, `#${rgb.toString(16).padStart(6, "0")}`);
    }
    chip.meter.set(this.part, state.fedSince === Infinity ? 0 : ma);
  }
}
