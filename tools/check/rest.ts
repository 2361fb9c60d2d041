/**
 * Decides whether a device that is left alone has come to rest. A run ends in a cycle, if only one
 * of doing nothing, so this watches a whole turn of that cycle: a window.
 */
import { RadioMode, RoleKind, Unit } from "../abi/constants.js";
import type { Role } from "../board/board.js";
import { channels, isLit } from "../scenario/signals.js";
import type { Command } from "../scenario/steps.js";
import { formatDuration, HOUR, MS, SECOND } from "../text/units.js";
import { type Breach, expecting, inside } from "./breach.js";
import type { Values } from "./monitor.js";
import { lever } from "./surroundings.js";
import type { Trial } from "./trial.js";

export const WINDOW_US = 12 * SECOND;
/** The share of a window that may be spent out of low power, with the motors off. */
const COSTLY_SHARE = 0.1;
/** 5% of full. */
const DIM = 13;
/** Scanning this slowly counts as low power, even without light sleep. */
const SLOW_SCAN_MS = 10;

interface Cost {
  what: string;
  proof: Command;
  atUs: number;
}

interface Window {
  key: number;
  openedUs: number;
  /** By then every timer that ran at its opening has been due. */
  closesUs: number;
  boots: number;
  looks: number;
  costlyUs: number;
  cost?: Cost;
  motor?: Cost;
}

export class Rest {
  private readonly loads: Role[];
  private readonly patienceUs: number;
  private window!: Window;
  private newsUs = 0;
  private maxLooks = 0;

  constructor(
    private readonly trial: Trial,
    settings: Map<string, number>,
  ) {
    const { board, image } = trial.subject;
    const loads = board.roles.filter(
      ({ kind }) => kind === RoleKind.Output || kind === RoleKind.Pixel,
    );
    this.loads = loads.sort((a, b) => +b.motor - +a.motor);
    const durations = image.settings.filter(({ unit }) => unit === Unit.Milliseconds);
    this.patienceUs = durations.reduce(
      (sum, { name, initial }) => sum + (settings.get(name) ?? initial) * MS,
      HOUR,
    );
  }

  /** The run has come to a state that it has not been in before. */
  news(key: number): void {
    this.newsUs = this.trial.now;
    this.maxLooks = 64;
    this.open(key);
  }

  /** The run is back in an earlier state. True: it has settled. False: go on. */
  again(key: number): Breach | boolean {
    const { window, trial } = this;
    if (key !== window.key || trial.now < window.closesUs) {
      // The state that the window opened in may not be one of the cycle.
      if (++window.looks > this.maxLooks && trial.now >= window.closesUs) {
        this.maxLooks = 2 * window.looks;
        this.open(key);
      }
      return false;
    }
    const cost =
      window.motor ??
      (window.costlyUs > COSTLY_SHARE * (trial.now - window.openedUs) ? window.cost : undefined);
    if (cost === undefined || this.isExcused) return true;
    if (this.isStill || trial.now - this.newsUs > this.patienceUs) return this.breach(cost);
    this.open(key);
    return false;
  }

  span(values: Values, fromUs: number, toUs: number): void {
    if (values.chip !== "on") return;
    const { window } = this;
    const { inspector, subject } = this.trial;
    if (inspector.isLoaded && subject.properties.restsIn.includes(values.state as string)) return;
    const charge = (what: string, signal: string, value: string): Cost => {
      window.costlyUs += toUs - fromUs;
      return (window.cost = { what, proof: expecting(signal, value), atUs: inside(fromUs, toUs) });
    };
    const load = this.loads.find(
      ({ name, kind }) =>
        isLit(values[name]) &&
        (kind === RoleKind.Output || Math.max(...channels(values[name])) > DIM),
    );
    if (load) {
      const cost = charge(
        `${load.name} is still ${load.motor ? "driven" : "on"}`,
        load.name,
        "off",
      );
      if (load.motor) window.motor = cost;
    } else if (values.radio === "on" && inspector.radioMode === RadioMode.Listening) {
      charge("the radio is still listening", "radio", "off");
    } else if (!inspector.allowsLightSleep && (values.scan_ms as number) < SLOW_SCAN_MS) {
      charge("the chip is still awake, with no light sleep", "chip", "deep-sleep");
    }
  }

  /** With no battery to drain, nothing has to rest. */
  private get isExcused(): boolean {
    const { board, properties } = this.trial.subject;
    return (
      properties.neverRests ||
      board.batteryMah === null ||
      this.trial.values[lever("usb")] === "attached"
    );
  }

  /** No timer of the policy's runs, and no held input can time out in the application. */
  private get isStill(): boolean {
    const { inspector, values } = this.trial;
    const isHeld = Object.values(values).includes("down");
    return (
      inspector.isLoaded &&
      !isHeld &&
      this.window.looks === 0 &&
      inspector.timersUs.every((atUs) => atUs === Infinity)
    );
  }

  private open(key: number): void {
    const { now, inspector, values } = this.trial;
    const closesUs = inspector.timersUs.reduce(
      (last, atUs) => (atUs < Infinity && atUs > last ? atUs : last),
      now + WINDOW_US,
    );
    this.window = {
      key,
      openedUs: now,
      closesUs,
      boots: values.boots as number,
      looks: 0,
      costlyUs: 0,
    };
  }

  private breach({ what, proof, atUs }: Cost): Breach {
    const loops = this.trial.values.boots !== this.window.boots;
    const opening = loops ? "it wakes by itself again and again" : "it never comes to rest";
    return {
      property: loops ? "no-self-wake" : "rests",
      message: `Left alone, ${opening}: ${what} at ${formatDuration(atUs)}.`,
      atUs,
      proof,
    };
  }
}
