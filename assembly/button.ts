import { Event } from "./event";
import { Cause, StateIndex } from "./host/constants";
import { hasMachine, hookEvents, hookStart } from "./machine";
import { Input } from "./roles";
import { Setting } from "./settings";
import { Duration, milliseconds, seconds, Timer } from "./time";
import { Signal, signalNamed, Trigger, variant } from "./trigger";

const DEBOUNCE = milliseconds(50);
const LONG = seconds(1);
const WAKING_LONG = seconds(10);
const WAKING_HOLD = seconds(15);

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

// The value of a button's signal is a Step, with two bits above it.
const enum Step {
  Pressed,
  Long,
  Held,
  Released,
}
const STEP = 3;
const TAPPED = 4;
const WAKING = 8;

/** Four bits for each Gesture: the value of its signal. */
const VALUES =
  (Step.Pressed << (4 * Gesture.Press)) |
  ((Step.Released | TAPPED) << (4 * Gesture.Tap)) |
  (Step.Long << (4 * Gesture.Long)) |
  (Step.Held << (4 * Gesture.Hold)) |
  (Step.Released << (4 * Gesture.Release));

/** A button's events, for a statechart. */
@unmanaged
export class Gestures {
  constructor(protected signal: Trigger) {}

  get pressed(): Trigger {
    return variant(this.signal, Step.Pressed, STEP, "pressed");
  }

  /** It came up, however long it was down. */
  get released(): Trigger {
    return variant(this.signal, Step.Released, STEP, "released");
  }

  /** It came up within a second. */
  get tapped(): Trigger {
    return variant(this.signal, Step.Released | TAPPED, STEP | TAPPED, "tapped");
  }

  /** It has been down for a second. */
  get longPressed(): Trigger {
    return variant(this.signal, Step.Long, STEP, "long-pressed");
  }

  /** It has been down for the hold time. */
  get held(): Trigger {
    return variant(this.signal, Step.Held, STEP, "held");
  }
}

/**
 * A debounced input. A level counts once it has lasted 50 ms, so every gesture is that late,
 * and the lengths of presses are true.
 */
@unmanaged
export class Button extends Gestures {
  /** The latest press was down when the chip booted, as the one that woke it is. */
  isWakingPress: boolean = false;
  /** An edge came within the last 50 ms, or the policy has only just started. */
  isSettling: boolean = true;

  private latest: Gesture = Gesture.None;
  private isBoot: boolean = false;
  /** What the event that is being handled made. */
  private made: Gesture = Gesture.None;
  private wakingLong: Duration = WAKING_LONG;
  private wakingHold: Duration = WAKING_HOLD;
  private debounce: Timer = Timer.create();
  private down: Timer = Timer.create();

  constructor(
    signal: Signal,
    readonly input: Input,
    private hold: Setting,
  ) {
    super(signal);
  }

  /** `hold` is a timeout: how long a press lasts before it is a Hold. */
  static named(name: string, hold: Setting = Setting.timeout("hold", seconds(2))): Button {
    const button = new Button(signalNamed(name), Input.named(name), hold);
    hookStart<Button>(button, Button.start);
    hookEvents<Button>(StateIndex.Machine, button, Button.listen);
    return button;
  }

  /**
   * The same events for the press that was down at boot alone. Where a state has a transition for
   * one of these, it takes that one and not the button's.
   */
  get waking(): Gestures {
    return new Gestures(variant(this.signal, WAKING, WAKING, "waking"));
  }

  /** Gives the waking press other times for Long and Hold than 10 s and 15 s. */
  withWakingTimes(long: Duration, hold: Duration): Button {
    this.wakingLong = long;
    this.wakingHold = hold;
    return this;
  }

  /** Without a statechart, call it from `start`. */
  begin(
    cause: Cause,
    wakingLong: Duration = WAKING_LONG,
    wakingHold: Duration = WAKING_HOLD,
  ): void {
    Button.start(this.withWakingTimes(wakingLong, wakingHold), cause);
  }

  get isDown(): boolean {
    const latest = this.latest;
    return latest == Gesture.Press || latest == Gesture.Long || latest == Gesture.Hold;
  }

  /** Without a statechart, give it every event. With one, this only tells what the event made. */
  follow(event: Event): Gesture {
    return hasMachine ? this.made : this.gestureOf(event);
  }

  private static start(button: Button, cause: Cause): void {
    button.isBoot = cause != Cause.Swap;
    button.latest = Gesture.None;
    button.down.stop();
    button.restartDebounce();
  }

  private static listen(button: Button, event: Event): void {
    const gesture = (button.made = button.gestureOf(event));
    if (gesture == Gesture.None) return;
    const value = (VALUES >> (4 * gesture)) & (STEP | TAPPED);
    changetype<Signal>(button.signal).raise(button.isWakingPress ? value | WAKING : value);
  }

  private gestureOf(event: Event): Gesture {
    if (event.from(this.input)) this.restartDebounce();
    else if (event.from(this.debounce)) return this.readLevel();
    else if (event.from(this.down)) return this.nextHeldGesture();
    else if (event.from(this.hold) && this.latest == Gesture.Long)
      this.down.change(this.longToHold);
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
      this.down.start(this.isWakingPress ? this.wakingLong : LONG);
      return (this.latest = Gesture.Press);
    }
    this.down.stop();
    return (this.latest = this.latest == Gesture.Press ? Gesture.Tap : Gesture.Release);
  }

  private nextHeldGesture(): Gesture {
    if (this.latest == Gesture.Long) return (this.latest = Gesture.Hold);
    this.down.start(this.longToHold);
    return (this.latest = Gesture.Long);
  }

  private get longToHold(): Duration {
    return max(this.isWakingPress ? this.wakingHold - this.wakingLong : this.hold.value - LONG, 0);
  }
}
