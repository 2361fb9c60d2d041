/** The board's switches: buttons, keys with their diodes, and the wheel. */
import { RoleKind } from "../../abi/constants.js";
import { rolesOf } from "../../board/board.js";
import type { Alarm } from "../agenda.js";
import type { Core } from "./core.js";
import { FLOAT } from "./pad.js";
import type { Pads } from "./pads.js";
import type { Peripheral } from "./peripheral.js";

/** Uneven, so that bounce cannot fall in step with a scan. */
const BOUNCE_GAPS_US = [230, 410, 690, 330, 870, 520];
const WHEEL_PHASE_US = 3000;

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
    /** Quarters of a detent: where the wheel is, and how far each waiting turn has to go. */
    wheel: 0,
    turns: [] as number[],
  };
  private readonly wiring = new Map<string, Wiring>();
  private readonly wheel: string[] = [];
  private readonly bounceAlarm: Alarm;
  private readonly wheelAlarm: Alarm;

  constructor(
    private readonly core: Core,
    private readonly pads: Pads,
  ) {
    const { board, world } = core;
    for (const { name, gpio, activeLow } of rolesOf(board, RoleKind.Input)) {
      this.add(name, { pin: gpio, level: activeLow ? 0 : 1 });
    }
    for (const { name, gpio, index } of rolesOf(board, RoleKind.Sense)) {
      const rows = rolesOf(board, RoleKind.Drive, name);
      for (const row of rows)
        this.add(`${name}.${row.index}.${index}`, { pin: gpio, row: row.gpio });
      if (rows.length > 0) continue;
      this.wheel.push(`${name}.${index}`);
      this.add(`${name}.${index}`, { pin: gpio, level: 0 });
    }
    this.bounceAlarm = world.alarm(() => this.bounce());
    this.wheelAlarm = world.alarm(() => this.turn());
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

  scroll(detents: number): void {
    if (this.wheel.length < 2) throw new Error(`${this.core.board.name} has no wheel`);
    if (detents === 0) return;
    this.state.turns.push(4 * detents);
    if (this.wheelAlarm.dueAt === Infinity) this.turn();
  }

  private move(name: string, closed: boolean): void {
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

  /** Both contacts are open at a detent. Turning forward, the first closes first. */
  private turn(): void {
    const { state } = this;
    if (state.turns.length === 0) return;
    const step = Math.sign(state.turns[0]);
    if ((state.turns[0] -= step) === 0) state.turns.shift();
    state.wheel = (state.wheel + step) & 3;
    this.move(this.wheel[0], state.wheel === 1 || state.wheel === 2);
    this.move(this.wheel[1], state.wheel >= 2);
    this.wheelAlarm.after(WHEEL_PHASE_US);
  }
}
