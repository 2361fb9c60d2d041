import { Button } from "./button";
import { Event } from "./event";
import { declare_arrow, machine_restart } from "./host/catnap";
import { Cause, EventKind, Moment, Refusal, StateIndex } from "./host/constants";
import { log } from "./log";
import { hasMachine, hook, hookEvents, partTarget, Target } from "./machine";
import { DeepSleep } from "./power";
import { Output } from "./roles";
import { retryLater } from "./sleep-retry";
import { enterAsPart, State } from "./state";
import { milliseconds, seconds, Timer } from "./time";
import { indexOfTrigger } from "./trigger";

const BLINK = milliseconds(100);
const BLINK_EDGES = seconds(60) / BLINK;
const FLASH = milliseconds(30);
const FLASH_PERIOD = seconds(5);
/** For `declare_arrow`. */
const DEEP_SLEEP = -1;

const enum Phase {
  NotBegun,
  /** The button is neither down nor steadily up. */
  Debouncing,
  Blinking,
  Requested,
  /** The button cannot end deep sleep on this board, so it light-sleeps instead. */
  LightSleep,
}

/**
 * The way into deep sleep for a device that its button wakes. The wake is on a level, so a button
 * that is down would end the sleep at once: this waits for a steady release, and blinks meanwhile.
 * It names the states WAIT_RELEASE and SLEEP.
 */
@unmanaged
export class SleepPath {
  private phase: Phase = Phase.NotBegun;
  /** How many times the LED has toggled. Odd means lit. */
  private edges: i32 = 0;
  private timer: Timer = Timer.create();
  private waiting: State = State.named("WAIT_RELEASE");
  private asleep: State = State.named("SLEEP");

  constructor(
    private button: Button,
    private led: Output,
  ) {}

  static create(button: Button, led: Output): SleepPath {
    const path = new SleepPath(button, led);
    const waiting = path.waiting.number;
    const asleep = path.asleep.number;
    hookEvents<SleepPath>(StateIndex.Machine, path, SleepPath.listen);
    hook<SleepPath>(waiting, Moment.Exit, path, SleepPath.leave);
    hook<SleepPath>(asleep, Moment.Exit, path, SleepPath.leave);
    declare_arrow(asleep, waiting, indexOfTrigger(button.pressed));
    declare_arrow(waiting, asleep, indexOfTrigger(button.released));
    declare_arrow(asleep, DEEP_SLEEP, -1);
    return path;
  }

  /** A transition to the sleep path begins it. */
  asTarget(): Target {
    const first = this.asleep.number;
    const states = (1 << first) | (1 << this.waiting.number);
    return partTarget<SleepPath>(this, SleepPath.open, first, states);
  }

  get hasBegun(): boolean {
    return this.phase != Phase.NotBegun;
  }

  /** Starts the way into deep sleep. Switch your loads off first. */
  begin(): void {
    if (this.hasBegun) return;
    this.enter(Phase.Debouncing, this.asleep);
    this.updatePhase();
  }

  /** Stays awake after all. It is safe to call this when it has not begun. */
  cancel(): void {
    DeepSleep.cancel();
    this.timer.stop();
    this.led.off();
    this.edges = 0;
    this.phase = Phase.NotBegun;
  }

  /**
   * Without a statechart, give it every event, after the button. It returns true when a press should
   * count as a wake, which happens only where deep sleep was refused for good: start again then.
   * A statechart starts again by itself, so with one this returns false.
   */
  follow(event: Event): boolean {
    return !hasMachine && this.isWake(event);
  }

  private static open(path: SleepPath): void {
    path.begin();
  }

  private static leave(path: SleepPath): void {
    path.cancel();
  }

  private static listen(path: SleepPath, event: Event): void {
    if (path.isWake(event)) machine_restart(Cause.Pin);
  }

  private isWake(event: Event): boolean {
    if (this.phase == Phase.LightSleep) return this.button.isDown;
    if (!this.hasBegun) return false;
    if (event.from(this.timer)) {
      if (this.phase == Phase.Blinking) this.blink();
      else DeepSleep.request(this.button.input.wake);
    } else if (event.kind == EventKind.SleepRefused && this.phase == Phase.Requested) {
      this.refused(event.value);
    }
    this.updatePhase();
    return false;
  }

  private updatePhase(): void {
    const button = this.button;
    const phase = button.isDown
      ? Phase.Blinking
      : button.isSettling
        ? Phase.Debouncing
        : Phase.Requested;
    if (phase == this.phase || this.phase == Phase.LightSleep) return;
    this.enter(phase, phase == Phase.Blinking ? this.waiting : this.asleep);
    if (phase == Phase.Blinking) this.blink();
    if (phase == Phase.Requested) DeepSleep.request(button.input.wake);
  }

  private enter(phase: Phase, state: State): void {
    this.cancel();
    if (!hasMachine || !state.isCurrent) enterAsPart(state);
    this.phase = phase;
  }

  /** After a minute the button is taken for stuck, and the blink slows to spare the battery. */
  private blink(): void {
    const edges = this.edges == BLINK_EDGES + 2 ? BLINK_EDGES + 1 : this.edges + 1;
    const isLit = (edges & 1) == 1;
    this.edges = edges;
    this.led.set(isLit ? 100 : 0);
    this.timer.start(edges <= BLINK_EDGES ? BLINK : isLit ? FLASH : FLASH_PERIOD - FLASH);
  }

  private refused(reason: Refusal): void {
    if (retryLater(this.timer, reason)) return;
    log("button cannot wake: light sleep");
    this.phase = Phase.LightSleep;
  }
}
