/** The virtual clock, in microseconds, and the alarms that move it on. */
import type { Stateful } from "./stateful.js";

/** One reusable entry of the agenda. It is set for one time at most. */
export class Alarm {
  constructor(
    private readonly agenda: Agenda,
    private readonly id: number,
  ) {}

  /** Infinity while it is not set. */
  get dueAt(): number {
    return this.agenda.state.due[this.id];
  }

  /** Replaces any earlier setting. A time in the past means now, and Infinity never. */
  at(time: number): void {
    this.agenda.set(this.id, time);
  }

  after(delay: number): void {
    this.agenda.set(this.id, this.agenda.now + delay);
  }

  clear(): void {
    this.agenda.set(this.id, Infinity);
  }
}

const MAX_ALARMS = 256;

export class Agenda implements Stateful {
  now = 0;
  /** `order` holds the `count` alarms that are set, the next one last. */
  state = { due: [] as number[], order: new Int16Array(MAX_ALARMS), count: 0 };
  private readonly handlers: (() => void)[] = [];

  /** Alarms are made while a world is put together, so that snapshots need hold only times. */
  alarm(handler: () => void): Alarm {
    if (this.handlers.length === MAX_ALARMS) throw new Error("too many devices in one world");
    this.state.due.push(Infinity);
    return new Alarm(this, this.handlers.push(handler) - 1);
  }

  get nextAt(): number {
    const { due, order, count } = this.state;
    return count === 0 ? Infinity : due[order[count - 1]];
  }

  /** Alarms for the same time ring in the order in which they were set. */
  set(id: number, time: number): void {
    const state = this.state;
    const { due, order } = state;
    if (due[id] !== Infinity) {
      let carried = order[--state.count];
      for (let i = state.count - 1; carried !== id; i--) {
        const next = order[i];
        order[i] = carried;
        carried = next;
      }
    }
    const at = time < this.now ? this.now : time;
    due[id] = at;
    if (at === Infinity) return;
    let place = state.count++;
    for (; place > 0 && due[order[place - 1]] <= at; place--) order[place] = order[place - 1];
    order[place] = id;
  }

  /** A handler may call this again, and the clock may then end up past `time`. */
  runUntil(time: number): void {
    const state = this.state;
    const { due, order } = state;
    while (state.count > 0) {
      const id = order[state.count - 1];
      if (due[id] > time) break;
      state.count--;
      this.now = due[id];
      due[id] = Infinity;
      this.handlers[id]();
    }
    if (time > this.now) this.now = time;
  }
}
