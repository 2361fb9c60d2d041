/** Tells whether an output's changes are a train of like pulses, and describes it. */
import { isLit, type SignalValue } from "./signals.js";
import { formatTime } from "./format.js";

/** With fewer pulses than this, no period is known yet. */
const MIN_PULSES = 3;

function near(us: number, usualUs: number): boolean {
  return Math.abs(us - usualUs) <= usualUs / 10;
}

export class Pulses {
  private count = 0;
  private regular = true;
  private lit = false;
  /** These three describe the first pulse. */
  private level: SignalValue = 0;
  private onUs = 0;
  private periodUs = 0;
  /** These two describe the latest pulse. */
  private roseAtUs = 0;
  private lastOnUs = 0;

  /** Whether this change begins something else than the train so far. */
  endsAt(atUs: number, value: SignalValue): boolean {
    return this.regular && this.count >= MIN_PULSES && isLit(value) && !this.fits(atUs, value);
  }

  follow(atUs: number, value: SignalValue): void {
    if (isLit(value)) {
      if (this.count === 0) this.level = value;
      else {
        this.periodUs ||= atUs - this.roseAtUs;
        this.regular &&= this.fits(atUs, value);
      }
      this.count++;
      this.roseAtUs = atUs;
    } else if (this.lit) {
      this.lastOnUs = atUs - this.roseAtUs;
      this.onUs ||= this.lastOnUs;
    }
    this.lit = isLit(value);
  }

  describe(): string | undefined {
    if (!this.regular || this.count < 2) return undefined;
    const shape = `${this.level}% for ${formatTime(this.onUs)} every ${formatTime(this.periodUs)}`;
    return `pulses ${shape}, ${this.count} times`;
  }

  private fits(atUs: number, value: SignalValue): boolean {
    const onPace = near(atUs - this.roseAtUs, this.periodUs) && near(this.lastOnUs, this.onUs);
    return !this.lit && value === this.level && onPace;
  }
}
