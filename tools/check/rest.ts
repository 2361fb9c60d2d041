/**
 * Decides whether a device that is left alone has come to rest. Every run ends in a cycle, which
 * may be one of doing nothing. This watches one whole turn of that cycle, called a window.
 */
import { RadioMode, RoleKind, Unit } from "../abi/constants.js";
import type { Role } from "../board/board.js";
import { channels, isLit } from "../scenario/signals.js";
import { type Command, expecting } from "../scenario/steps.js";
import type { Counters } from "../sim/device.js";
import { DAY, formatDuration, HOUR, MS, SECOND } from "../text/units.js";
import { type Breach, timeInside } from "./breach.js";
import type { Keys } from "./merge.js";
import type { Values } from "./monitor.js";
import { positionKey } from "./environment.js";
import type { MonitoredDevice } from "./monitored-device.js";

export const WINDOW_US = 12 * SECOND;
/** The shares of a window that may be spent out of low power, and with a motor on. */
const COSTLY_SHARE = 0.1;
const MOTOR_SHARE = 0.01;
/** At rest a device draws, on average, under this share of what its chip does awake and idle. */
const IDLE_SHARE = 0.5;
/** A pixel at this level, 5% of full, or below counts as low power. */
const DIM = 13;
/** Polling this slowly counts as low power, even without light sleep. */
const SLOW_POLL_MS = 10;

/** A cycle whose counters move may still end. This many such runs go on, for this many wake-ups. */
const COUNTING_RUNS = 8;
const COUNTING_WAKEUPS = 100_000;

interface Cost {
  what: string;
  proof: Command;
  atUs: number;
}

interface Window {
  keys: Keys;
  openedUs: number;
  /** By then every timer that ran at its opening has been due, and every rule. */
  closesUs: number;
  counters: Counters;
  mah: number;
  /** Some of it was in a state that the author counts as rest. */
  isWaived?: boolean;
  /** How many states the run has passed through in it. */
  visits: number;
  costlyUs: number;
  motorUs: number;
  cost?: Cost;
  motor?: Cost;
}

export class Rest {
  private readonly loads: Role[];
  private readonly allowedUs: number;
  private window!: Window;
  private newStateUs = 0;
  private newStateWakeups = 0;
  private maxVisits = 0;
  private countingRuns = 0;

  constructor(private readonly device: MonitoredDevice) {
    const { board, image, properties } = device.subject;
    const { settings } = properties;
    const loads = board.roles.filter(
      ({ kind }) => kind === RoleKind.Output || kind === RoleKind.Pixel,
    );
    this.loads = loads.sort((a, b) => +b.motor - +a.motor);
    const durations = image.settings.filter(({ unit }) => unit === Unit.Milliseconds);
    this.allowedUs = durations.reduce(
      (sum, { name, initial }) => sum + (settings.get(name) ?? initial) * MS,
      HOUR,
    );
  }

  /** The run has come to a state that it has not been in before. */
  onNewState(keys: Keys): void {
    this.newStateUs = this.device.now;
    this.maxVisits = 64;
    this.open(keys);
    this.newStateWakeups = this.window.counters.cpuWakeups;
  }

  /** The run is back in an earlier state. Returns a breach, or else whether it is at rest. */
  onKnownState(keys: Keys): Breach | boolean {
    const { window, device } = this;
    if (keys.state !== window.keys.state || device.now < window.closesUs) {
      // The state that the window opened in may not be one of the cycle.
      if (++window.visits > this.maxVisits && device.now >= window.closesUs) {
        this.maxVisits = 2 * window.visits;
        this.open(keys);
      }
      return false;
    }
    const cost = this.cost();
    const hasTimeLeft = device.now - this.newStateUs <= this.allowedUs;
    if (cost && (this.isStill || !hasTimeLeft)) return this.breach(cost);
    if (!cost && !this.isCounting(keys, hasTimeLeft)) return true;
    this.open(keys);
    return false;
  }

  readonly span = (values: Values, fromUs: number, toUs: number): void => {
    if (values.chip !== "on") return;
    const { window } = this;
    const { inspector, subject } = this.device;
    if (inspector.isLoaded && subject.properties.restsIn.includes(values.state as string)) {
      window.isWaived = true;
      return;
    }
    const load = this.loads.find(
      ({ name, kind }) =>
        isLit(values[name]) &&
        (kind === RoleKind.Output || Math.max(...channels(values[name])) > DIM),
    );
    if (load) {
      const what = `${load.name} is still ${load.motor ? "driven" : "on"}`;
      const cost = this.addCost(what, expecting(load.name, "off"), fromUs, toUs);
      if (!load.motor) return;
      window.motor = cost;
      window.motorUs += toUs - fromUs;
    } else if (values.radio === "on" && inspector.radioMode === RadioMode.Listening) {
      this.addCost("the radio is still listening", expecting("radio", "off"), fromUs, toUs);
    } else if (!inspector.allowsLightSleep && !this.pollsSlowly) {
      const what = "the chip is still awake, with no light sleep";
      this.addCost(what, expecting("chip", "deep-sleep"), fromUs, toUs);
    }
  };

  private addCost(what: string, proof: Command, fromUs: number, toUs: number): Cost {
    this.window.costlyUs += toUs - fromUs;
    return (this.window.cost = { what, proof, atUs: timeInside(fromUs, toUs) });
  }

  private get pollsSlowly(): boolean {
    const { subject, values } = this.device;
    const { pollSignal } = subject.environment;
    return pollSignal !== undefined && (values[pollSignal] as number) >= SLOW_POLL_MS;
  }

  /** What keeps the window that has just closed from being rest, if anything. */
  private cost(): Cost | undefined {
    const { window, device } = this;
    const { board, properties } = device.subject;
    const lengthUs = device.now - window.openedUs;
    if (properties.neverRests || board.batteryMah === null) return;
    if (window.motorUs > MOTOR_SHARE * lengthUs) return window.motor;
    if (device.values[positionKey("usb")] === "attached") return;
    if (window.costlyUs > COSTLY_SHARE * lengthUs) return window.cost;
    const ma = ((device.chip.meter.mah - window.mah) * HOUR) / lengthUs;
    if (ma <= IDLE_SHARE * device.chip.currents.idle_80 || this.pollsSlowly || window.isWaived)
      return;
    const what = `it still draws a modelled ${Math.round(ma)} mA on average`;
    const proof = device.isAsleep
      ? expecting("boots", window.counters.boots)
      : expecting("chip", "deep-sleep");
    return { what, proof, atUs: device.now };
  }

  /** The first of these runs gets a day, for a policy that counts its way to a long timeout. */
  private isCounting({ counts }: Keys, hasTimeLeft: boolean): boolean {
    const { device } = this;
    if (counts === this.window.keys.counts || this.countingRuns === COUNTING_RUNS) return false;
    const isFirstDay = this.countingRuns === 0 && device.now <= DAY + HOUR;
    const wakeups = device.counters.cpuWakeups - this.newStateWakeups;
    if ((hasTimeLeft || isFirstDay) && wakeups < COUNTING_WAKEUPS && device.subject.isThorough)
      return true;
    this.countingRuns++;
    return false;
  }

  /** No timer of the policy's runs, and no held input can time out in the application. */
  private get isStill(): boolean {
    const { inspector, values } = this.device;
    const isHeld = Object.values(values).includes("down");
    return inspector.isLoaded && !isHeld && this.window.visits === 0 && !inspector.hasTimers;
  }

  private open(keys: Keys): void {
    const { now, inspector, monitor, counters, chip } = this.device;
    const closesUs = inspector.timersUs.reduce(
      (last, atUs) => (atUs < Infinity && atUs > last ? atUs : last),
      Math.max(now + WINDOW_US, monitor.dueUs + SECOND),
    );
    this.window = {
      keys,
      openedUs: now,
      closesUs,
      counters,
      mah: chip.meter.mah,
      visits: 0,
      costlyUs: 0,
      motorUs: 0,
    };
  }

  private breach({ what, proof, atUs }: Cost): Breach {
    const loops = this.device.values.boots !== this.window.counters.boots;
    const opening = loops ? "it wakes by itself again and again" : "it never comes to rest";
    return {
      property: loops ? "no-self-wake" : "rests",
      message: `Left alone, ${opening}: ${what} at ${formatDuration(atUs)}.`,
      atUs,
      proof,
    };
  }
}
