import { Button } from "./button";
import { Event } from "./event";
import { EventKind, Refusal } from "./host/constants";
import { log } from "./log";
import { DeepSleep } from "./power";
import { Output } from "./roles";
import { State } from "./state";
import { milliseconds, seconds, Timer } from "./time";

const BLINK = milliseconds(100);
const BLINK_EDGES = seconds(60) / BLINK;
const FLASH = milliseconds(30);
const FLASH_PERIOD = seconds(5);
const RETRY = seconds(1);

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
    return new SleepPath(button, led);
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
    this.clear();
    this.phase = Phase.NotBegun;
  }

  /**
   * Give it every event, after the button. It returns true when a press should count as a wake,
   * which happens only where deep sleep was refused for good: start again then.
   */
  follow(event: Event): boolean {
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
    this.clear();
    this.phase = phase;
    state.enter();
  }

  private clear(): void {
    DeepSleep.cancel();
    this.timer.stop();
    this.led.off();
    this.edges = 0;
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
    if (reason != Refusal.NoWakeSource) return this.timer.start(RETRY);
    log("button cannot wake: light sleep");
    this.phase = Phase.LightSleep;
  }
}
