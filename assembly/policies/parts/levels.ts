// The states that both keyboard policies step down through, and what each state sets.
import { Cascade, Machine, minutes, needsKeys, Radio, RadioMode } from "catnap-esp32/assembly";
import { Setting, State } from "catnap-esp32/assembly";
import * as keyboard from "./keyboard";

needsKeys("finger");

export const ACTIVE = State.named("ACTIVE");
export const IDLE = State.named("IDLE");
export const DROWSY = State.named("DROWSY");

const idle = Setting.timeout("idle", minutes(3));
const drowsy = Setting.timeout("drowsy", minutes(10));
const stuck = Setting.timeout("stuck", minutes(5));
export const channel = Radio.channelSetting();

export const cascade = Cascade.from(ACTIVE).then(idle, IDLE).then(drowsy, DROWSY);

Machine.onEnter(publishStuck).on(stuck.changed, publishStuck);

/** A state's figures. The file keyboard.ts beside this one says what the first five mean. */
@unmanaged
export class Level {
  scanMs: u16;
  stickMs: u16;
  pollMs: u16;
  brightness: u8;
  led1: bool;
  radio: RadioMode;
}

/** A table has a row for each state, in the order that the states are named. */
// prettier-ignore
export const ALWAYS_SCANNING: StaticArray<Level> = [
  /* ACTIVE */ { scanMs:  1, stickMs: 0, pollMs: 0, brightness: 10, led1: true,  radio: RadioMode.Listening },
  /* IDLE   */ { scanMs: 10, stickMs: 0, pollMs: 0, brightness:  5, led1: true,  radio: RadioMode.Listening },
  /* DROWSY */ { scanMs: 20, stickMs: 0, pollMs: 0, brightness:  1, led1: false, radio: RadioMode.Off },
];

/** Hands the current state's row to the firmware. */
export function publishRow(table: StaticArray<Level>): void {
  const level = unchecked(table[State.current.number]);
  keyboard.scanMs.store(level.scanMs);
  keyboard.stickMs.store(level.stickMs);
  keyboard.pollMs.store(level.pollMs);
  keyboard.brightness.store(level.brightness);
  keyboard.led1.store(level.led1 as u32);
  Radio.set(level.radio, channel.value);
}

function publishStuck(): void {
  keyboard.stuckMs.store(stuck.value);
}
