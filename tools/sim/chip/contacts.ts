/** The board's switches: buttons, keys with their diodes, and the wheel. */
import { RoleKind } from "../../abi/constants.js";
import { type Role, rolesOf } from "../../board/board.js";
import type { Alarm } from "../agenda.js";
import type { Chip } from "./chip.js";
import { FLOAT } from "./pad.js";
import type { Peripheral } from "./peripheral.js";

/** Uneven, so that bounce cannot fall in step with a scan. */
const BOUNCE_GAPS_US = [230, 410, 690, 330, 870, 520];
const WHEEL_PHASE_US = 3000;

interface Bounce {
  name: string;
  settlesAt: number;
  settlesClosed: boolean;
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
  private readonly wiring = new Map<string, { sense: Role; row?: Role }>();
  private readonly wheel: string[] = [];
  private readonly bounceAlarm: Alarm;
  private readonly wheelAlarm: Alarm;

  constructor(private readonly chip: Chip) {
    const { board, world } = chip;
    for (const sense of rolesOf(board, RoleKind.Input)) this.wiring.set(sense.name, { sense });
    for (const sense of rolesOf(board, RoleKind.Sense)) {
      const rows = rolesOf(board, RoleKind.Drive, sense.name);
      for (const row of rows) {
        this.wiring.set(`${sense.name}.${row.index}.${sense.index}`, { sense, row });
      }
      if (rows.length > 0) continue;
      this.wheel.push(`${sense.name}.${sense.index}`);
      this.wiring.set(`${sense.name}.${sense.index}`, { sense });
    }
    this.bounceAlarm = world.alarm(() => this.bounce());
    this.wheelAlarm = world.alarm(() => this.turn());
  }

  get names(): string[] {
    return [...this.wiring.keys()];
  }

  set(name: string, closed: boolean, bounceUs: number): void {
    const { state } = this;
    const { now } = this.chip;
    state.bounces = state.bounces.filter((bounce) => bounce.name !== name);
    this.move(name, closed);
    if (bounceUs > 0) {
      const nextAt = now + Math.min(BOUNCE_GAPS_US[0], Math.ceil(bounceUs / 2));
      const settlesAt = now + bounceUs;
      state.bounces.push({ name, settlesAt, settlesClosed: closed, edges: 0, nextAt });
    }
    this.armBounce();
  }

  scroll(detents: number): void {
    if (this.wheel.length < 2) throw new Error(`${this.chip.board.name} has no wheel`);
    if (detents === 0) return;
    this.state.turns.push(4 * detents);
    if (this.wheelAlarm.dueAt === Infinity) this.turn();
  }

  private move(name: string, closed: boolean): void {
    const wiring = this.wiring.get(name);
    if (wiring === undefined) throw new Error(`${this.chip.board.name} has no contact ${name}`);
    const list = this.state.closed;
    if (list.includes(name) === closed) return;
    this.state.closed = closed ? [...list, name].sort() : list.filter((other) => other !== name);
    const { sense, row } = wiring;
    this.chip.events.emit("contact", name, closed);
    if (row) this.chip.pads.join(row.gpio, sense.gpio, closed);
    else this.chip.pads.tie(sense.gpio, !closed ? FLOAT : sense.activeLow ? 0 : 1);
  }

  private armBounce(): void {
    this.bounceAlarm.at(Math.min(...this.state.bounces.map((bounce) => bounce.nextAt)));
  }

  private bounce(): void {
    const { now } = this.chip;
    for (const bounce of this.state.bounces.filter(({ nextAt }) => nextAt <= now)) {
      const settled = now >= bounce.settlesAt;
      const gap = BOUNCE_GAPS_US[++bounce.edges % BOUNCE_GAPS_US.length];
      bounce.nextAt = Math.min(now + gap, bounce.settlesAt);
      this.move(bounce.name, bounce.settlesClosed === (settled || bounce.edges % 2 === 0));
    }
    this.state.bounces = this.state.bounces.filter(({ settlesAt }) => settlesAt > now);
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
