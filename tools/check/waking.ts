/** Presses a device that has gone to sleep or come to rest, to see that it is not dead. */
import { RoleKind } from "../abi/constants.js";
import { findRole, type Role } from "../board/board.js";
import { type Contact, fromExtensions, type Move } from "../scenario/extension.js";
import { contactsOf } from "../scenario/fit.js";
import { expecting } from "../scenario/steps.js";
import { formatDuration, MS, SECOND } from "../text/units.js";
import { type Finding, wholeMs } from "./breach.js";
import { FULL_BATTERY_MV, positionKey } from "./environment.js";
import type { MonitoredDevice } from "./monitored-device.js";

/** Longer than any hold that a policy may want before it switches on. */
const HOLD_US = 20 * SECOND;
const TAP_US = 150 * MS;
const TAPS = 3;

function inputOf({ action }: Move): string {
  return "input" in action ? action.input : "";
}

export class Waking {
  private readonly presses: Move[];
  private readonly contacts: Map<string, Contact>;
  /** The states in which this policy only gets ready to sleep, if it is known to have any. */
  private readonly sleepStates: string[];
  private readonly readsInputs: boolean;
  /** A press must be able to end every sleep, also one that follows a wake by the timer. */
  private readonly needsPress: boolean;
  /** The state that the policy starts in at power-on. */
  private firstState?: string;

  constructor(private readonly device: MonitoredDevice) {
    const { image, board, properties, environment } = device.subject;
    this.readsInputs = image.roles.some(({ kind }) => kind === RoleKind.Input);
    this.presses = environment.moves.filter(
      ({ event, lastsUs }) => event === "press" && lastsUs === 0,
    );
    this.sleepStates = fromExtensions(({ sleepStates }) =>
      sleepStates?.every((state) => image.states.includes(state)) ? sleepStates : [],
    );
    // A line that was stuck when the sleep began cannot end it, so add a key on some other line.
    this.contacts = contactsOf(board);
    const lines = this.presses.map((move) => this.lineOf(move));
    const spare = [...this.contacts.values()].find(
      ({ sense, drive }) => drive && !lines.includes(sense),
    )?.name;
    if (spare)
      this.presses.push({ action: { kind: "press", input: spare }, event: "press", lastsUs: 0 });
    this.needsPress = properties.wakesOn
      ? !properties.wakesOn.includes("timer")
      : board.roles.some(({ motor }) => motor);
  }

  recordFirstState(): void {
    const { isRunning, values } = this.device;
    if (isRunning) this.firstState ??= values.state as string;
  }

  /** Some input whose line is idle must end this deep sleep, and get the policy going. */
  fromDeepSleep(wasAsleep: boolean): Finding | undefined {
    const { device } = this;
    const { board, properties } = device.subject;
    if ((wasAsleep && !this.needsPress) || properties.wakesOn?.includes("press") === false) return;
    const presses = this.idlePresses().filter(
      (move) => findRole(board, RoleKind.Input, inputOf(move))?.wakes !== false,
    );
    if (presses.length === 0) return;
    const boots = device.values.boots as number;
    if (!presses.some((move) => this.attempt(move, () => device.values.boots !== boots)))
      return this.finding(presses[0], "no press ends its deep sleep", "boots", boots + 1);
    if (!this.startsAwake || !this.isHealthy) return;
    const isUp = (): boolean => !this.sleepStates.includes(device.values.state as string);
    if (presses.some((move) => this.attempt(move, () => this.waitFor(isUp, HOLD_US)))) return;
    const what = "a press wakes the chip, but the policy goes straight back to sleep";
    return this.finding(presses[0], what, "state", this.firstState as string);
  }

  /** The chip is on and no timer runs, so nothing but an input can get the policy going again. */
  fromRest(): Finding | undefined {
    const { device, firstState } = this;
    const { inspector, values, subject } = device;
    const hasMovedOn = firstState !== undefined && values.state !== firstState;
    if (!device.isRunning || inspector.hasTimers || !this.isHealthy) return;
    if (!this.readsInputs && !hasMovedOn) return;
    if (subject.properties.restsIn.includes(values.state as string)) return;
    const presses = this.idlePresses();
    if (presses.length < this.presses.length || presses.length === 0) return;
    if (presses.some((move) => this.reactsTo(move))) return;
    const what = "it is neither in deep sleep nor stirred by any press";
    return hasMovedOn
      ? this.finding(presses[0], what, "state", firstState)
      : this.finding(presses[0], what, "boots", (values.boots as number) + 1);
  }

  /** It has sleep states, and does not start in one of them at power-on. */
  private get startsAwake(): boolean {
    const { sleepStates, firstState } = this;
    return sleepStates.length > 0 && firstState !== undefined && !sleepStates.includes(firstState);
  }

  /** A policy may have good reason to do nothing on a weak battery, or with a cable in. */
  private get isHealthy(): boolean {
    const { values } = this.device;
    return (
      values[positionKey("battery")] === FULL_BATTERY_MV &&
      values[positionKey("usb")] !== "attached"
    );
  }

  private idlePresses(): Move[] {
    const held = this.presses.filter((move) => !this.device.allows(move));
    const busyLines = held.map((move) => this.lineOf(move));
    return this.presses.filter((move) => !busyLines.includes(this.lineOf(move)));
  }

  /** Keys may share a sense line. A button has a line of its own. */
  private lineOf(move: Move): Role | undefined {
    return this.contacts.get(inputOf(move))?.sense;
  }

  /** Whether a long press, or some taps after it, change anything that can be seen. */
  private reactsTo(press: Move): boolean {
    const { device } = this;
    const { visibleChanges } = device;
    const shared = device.inspector.shared;
    const hasReacted = (): boolean => {
      device.inspect();
      return device.visibleChanges !== visibleChanges || device.inspector.shared !== shared;
    };
    const release: Move = { action: { kind: "release", input: inputOf(press) }, lastsUs: 0 };
    return this.attempt(press, () => {
      if (this.waitFor(hasReacted, HOLD_US)) return true;
      for (let edge = 0; edge <= 2 * TAPS; edge++)
        device.play(edge % 2 === 0 ? release : press, device.now + TAP_US);
      return this.waitFor(hasReacted, HOLD_US);
    });
  }

  private waitFor(isSo: () => boolean, mostUs: number): boolean {
    const { device } = this;
    const endUs = device.now + mostUs;
    while (!isSo() && device.now < endUs) device.runToChange(endUs);
    return isSo();
  }

  /** Makes a move, runs `ask`, and restores the state before the move. */
  private attempt(move: Move, ask: () => boolean): boolean {
    const { device } = this;
    const { onSpan } = device;
    const saved = device.save();
    device.onSpan = undefined;
    device.play(move, this.nextUs);
    // A breach on the way is for the search to find and to name.
    const answer = ask() || device.breach !== undefined;
    device.load(saved);
    device.inspect();
    device.onSpan = onSpan;
    return answer;
  }

  private get nextUs(): number {
    return wholeMs(this.device.now + 1, Math.ceil);
  }

  private finding(move: Move, what: string, signal: string, value: string | number): Finding {
    const atUs = this.nextUs;
    const message = `The device is dead at ${formatDuration(atUs)}: ${what}.`;
    const proof = expecting(signal, value);
    return {
      breach: { property: "wakes", message, atUs: atUs + TAP_US, proof },
      events: [{ move, atUs }],
    };
  }
}
