import { Event } from "./event";
import { Cause } from "./host/constants";
import { Input } from "./roles";
import { Setting } from "./settings";
import { Duration, milliseconds, seconds, Timer } from "./time";

const DEBOUNCE = milliseconds(50);
const LONG = seconds(1);

/** A press is Press, then Tap; or Press, Long, perhaps Hold, and Release. */
export const enum Gesture {
  None,
  /** It went down. */
  Press,
  /** It came up within a second. */
  Tap,
  /** It has been down for a second. */
  Long,
  /** It has been down for the hold time. */
  Hold,
  /** It came up after Long or Hold. */
  Release,
}

/**
 * A debounced input. A level counts once it has lasted 50 ms, so every gesture is that late,
 * and the lengths of presses are true.
 */
@unmanaged
export class Button {
  /** The latest press was down when the chip booted, as the one that woke it is. */
  isWakingPress: boolean = false;
  /** An edge came within the last 50 ms, or the policy has only just started. */
  isSettling: boolean = true;

  private latest: Gesture = Gesture.None;
  private isBoot: boolean = false;
  private wakingLong: Duration = 0;
  private wakingHold: Duration = 0;
  private debounce: Timer = Timer.create();
  private held: Timer = Timer.create();

  constructor(
    readonly input: Input,
    private hold: Setting,
  ) {}

  /** `hold` is a timeout: how long a press lasts before it is a Hold. */
  static named(name: string, hold: Setting): Button {
    return new Button(Input.named(name), hold);
  }

  /** Call it from `start`, with the times of Long and Hold for the waking press. */
  begin(
    cause: Cause,
    wakingLong: Duration = seconds(10),
    wakingHold: Duration = seconds(15),
  ): void {
    this.isBoot = cause != Cause.Swap;
    this.wakingLong = wakingLong;
    this.wakingHold = wakingHold;
    this.latest = Gesture.None;
    this.held.stop();
    this.restartDebounce();
  }

  get isDown(): boolean {
    const latest = this.latest;
    return latest == Gesture.Press || latest == Gesture.Long || latest == Gesture.Hold;
  }

  /** Give it every event. */
  follow(event: Event): Gesture {
    if (event.from(this.input)) this.restartDebounce();
    else if (event.from(this.debounce)) return this.readLevel();
    else if (event.from(this.held)) return this.nextHeldGesture();
    else if (event.from(this.hold) && this.latest == Gesture.Long)
      this.held.change(this.longToHold);
    return Gesture.None;
  }

  private restartDebounce(): void {
    this.isSettling = true;
    this.debounce.start(DEBOUNCE);
  }

  private readLevel(): Gesture {
    const isFirstReading = this.latest == Gesture.None;
    const isDown = this.input.isActive;
    this.isSettling = false;
    if (isDown == this.isDown) {
      if (isFirstReading) this.latest = Gesture.Release;
      return Gesture.None;
    }
    if (isDown) {
      this.isWakingPress = isFirstReading && this.isBoot;
      this.held.start(this.isWakingPress ? this.wakingLong : LONG);
      return (this.latest = Gesture.Press);
    }
    this.held.stop();
    return (this.latest = this.latest == Gesture.Press ? Gesture.Tap : Gesture.Release);
  }

  private nextHeldGesture(): Gesture {
    if (this.latest == Gesture.Long) return (this.latest = Gesture.Hold);
    this.held.start(this.longToHold);
    return (this.latest = Gesture.Long);
  }

  private get longToHold(): Duration {
    return max(this.isWakingPress ? this.wakingHold - this.wakingLong : this.hold.value - LONG, 0);
  }
}
