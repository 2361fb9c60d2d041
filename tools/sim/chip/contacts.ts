/** The board's switches: its inputs, and any that are added. */
import { RoleKind } from "../../abi/constants.js";
import { rolesOf } from "../../board/board.js";
import type { Alarm } from "../agenda.js";
import type { Core } from "./core.js";
import { FLOAT } from "./pad.js";
import type { Pads } from "./pads.js";
import type { Peripheral } from "./peripheral.js";

/** Uneven, so that bounce cannot fall in step with a scan. */
const BOUNCE_GAPS_US = [230, 410, 690, 330, 870, 520];

/** A closed contact ties `pin` to a level, or joins it through a diode to the pin of a row. */
export type Wiring = { pin: number; level: 0 | 1 } | { pin: number; row: number };

interface Bounce {
  name: string;
  endsAt: number;
  endsClosed: boolean;
  edges: number;
  nextAt: number;
}

export class Contacts implements Peripheral {
  state = {
    closed: [] as string[],
    bounces: [] as Bounce[],
  };
  private readonly wiring = new Map<string, Wiring>();
  private readonly bounceAlarm: Alarm;

  constructor(
    private readonly core: Core,
    private readonly pads: Pads,
  ) {
    const { board, world } = core;
    for (const { name, gpio, activeLow } of rolesOf(board, RoleKind.Input)) {
      this.add(name, { pin: gpio, level: activeLow ? 0 : 1 });
    }
    this.bounceAlarm = world.alarm(() => this.bounce());
  }

  get names(): string[] {
    return [...this.wiring.keys()];
  }

  /** Wires an open contact, which `set` then knows by its name. */
  add(name: string, wiring: Wiring): void {
    this.wiring.set(name, wiring);
  }

  set(name: string, closed: boolean, bounceUs: number): void {
    const { state } = this;
    const { now } = this.core;
    state.bounces = state.bounces.filter((bounce) => bounce.name !== name);
    this.move(name, closed);
    if (bounceUs > 0) {
      const nextAt = now + Math.min(BOUNCE_GAPS_US[0], Math.ceil(bounceUs / 2));
      const endsAt = now + bounceUs;
      state.bounces.push({ name, endsAt, endsClosed: closed, edges: 0, nextAt });
    }
    this.armBounce();
  }

  /** One edge, which leaves any bounce of the contact going on. */
  move(name: string, closed: boolean): void {
    const wiring = this.wiring.get(name);
    if (wiring === undefined) throw new Error(`${this.core.board.name} has no contact ${name}`);
    const list = this.state.closed;
    if (list.includes(name) === closed) return;
    this.state.closed = closed ? [...list, name].sort() : list.filter((other) => other !== name);
    this.core.events.emit("contact", name, closed);
    if ("row" in wiring) this.pads.join(wiring.row, wiring.pin, closed);
    else this.pads.tie(wiring.pin, closed ? wiring.level : FLOAT);
  }

  private armBounce(): void {
    this.bounceAlarm.at(Math.min(...this.state.bounces.map((bounce) => bounce.nextAt)));
  }

  private bounce(): void {
    const { now } = this.core;
    for (const bounce of this.state.bounces.filter(({ nextAt }) => nextAt <= now)) {
      const ended = now >= bounce.endsAt;
      const gap = BOUNCE_GAPS_US[++bounce.edges % BOUNCE_GAPS_US.length];
      bounce.nextAt = Math.min(now + gap, bounce.endsAt);
      this.move(bounce.name, bounce.endsClosed === (ended || bounce.edges % 2 === 0));
    }
    this.state.bounces = this.state.bounces.filter(({ endsAt }) => endsAt > now);
    this.armBounce();
  }
}
