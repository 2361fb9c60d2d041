import { Event, Source } from "./event";
import { Cause, Moment } from "./host/constants";
import { log } from "./log";
import { hook, hookEvents, hookStart, useMachine } from "./machine";
import { Analog } from "./roles";
import { Setting } from "./settings";
import { Machine, State } from "./state";
import { seconds, Timer } from "./time";
import { Signal, signalNamed, Trigger, variant } from "./trigger";

const PERIOD = seconds(10);
/** Under this many millivolts no battery is fitted, or the reading failed. */
const FITTED = 2500;
/** A battery recovers at rest, so a boot asks for this many millivolts more than the cutoff. */
const BOOT_MARGIN = 150;

/** Reads the battery when a state is entered, and every 10 s while it lasts. */
@unmanaged
export class Battery {
  /** The first reading alone makes it flat, if it is under this. It is 0 from then on. */
  private floor: i32 = 0;
  private lowReadings: i32 = 0;
  /** A reading is due, and waits for an event of `rest`. */
  private isDue: bool = false;
  private period: Timer = Timer.create();
  private rest: Source = this.period;

  constructor(
    private flatSignal: Signal,
    private goodSignal: Signal,
    private input: Analog,
    private cutoff: Setting,
  ) {}

  /** `name` is an analog role, and `cutoff` is in millivolts. It is watched in the state `during`. */
  static named(name: string, cutoff: Setting, during: State = Machine): Battery {
    const battery = new Battery(signalNamed(name), signalNamed(name), Analog.named(name), cutoff);
    useMachine();
    hookStart<Battery>(battery, Battery.start);
    hook<Battery>(during.number, Moment.Enter, battery, Battery.watch);
    hookEvents<Battery>(during.number, battery, Battery.listen);
    hook<Battery>(during.number, Moment.Exit, battery, Battery.stop);
    return battery;
  }

  /** A load pulls the voltage down. With this, a reading that is due waits for the timer to fire. */
  readAt(rest: Timer): Battery {
    this.rest = rest;
    return this;
  }

  /** Two readings in a row were under the cutoff, or the first one was too low to start on. */
  get flat(): Trigger {
    return variant(this.flatSignal, 0, 0, "flat");
  }

  /** Any other reading, also one that failed. */
  get good(): Trigger {
    return variant(this.goodSignal, 0, 0, "good");
  }

  private static start(battery: Battery, cause: Cause): void {
    battery.floor = battery.cutoff.value + (cause == Cause.Swap ? 0 : BOOT_MARGIN);
    battery.lowReadings = 0;
  }

  private static watch(battery: Battery): void {
    battery.isDue = false;
    battery.input.measure();
    battery.period.start(PERIOD);
  }

  private static stop(battery: Battery): void {
    battery.period.stop();
  }

  private static listen(battery: Battery, event: Event): void {
    if (event.from(battery.period)) {
      battery.period.start(PERIOD);
      battery.isDue = true;
    }
    if (battery.isDue && event.from(battery.rest)) {
      battery.isDue = false;
      battery.input.measure();
    }
    if (event.from(battery.input)) battery.signalFor(event.value).raise(event.value);
  }

  private signalFor(millivolts: i32): Signal {
    return select(this.flatSignal, this.goodSignal, this.isFlatAt(millivolts));
  }

  private isFlatAt(millivolts: i32): bool {
    const isUnderFloor = millivolts < this.floor;
    this.floor = 0;
    if (millivolts < FITTED) return false;
    this.lowReadings = millivolts < this.cutoff.value ? this.lowReadings + 1 : 0;
    if (!isUnderFloor && this.lowReadings < 2) return false;
    log("battery flat: {} mV", millivolts);
    return true;
  }
}
