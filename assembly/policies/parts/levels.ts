// The cascade that both keyboard policies step down through.
import {
  Cascade,
  Duration,
  minutes,
  needsKeys,
  Radio,
  RadioMode,
  Setting,
  State,
} from "catnap-esp32/assembly";
import * as keyboard from "./keyboard";

needsKeys("finger");

export class Level {
  state: State;
  scanMs: Duration;
  /** In percent. */
  brightness: u8;
  led1: bool;
  radio: bool;
}

// prettier-ignore
export const
  ACTIVE: Level = { state: State.named("ACTIVE"), scanMs:  1, brightness: 10, led1: true,  radio: true  },
  IDLE:   Level = { state: State.named("IDLE"),   scanMs: 10, brightness:  5, led1: true,  radio: true  },
  DROWSY: Level = { state: State.named("DROWSY"), scanMs: 20, brightness:  1, led1: false, radio: false };

const idle = Setting.timeout("idle", minutes(3));
const drowsy = Setting.timeout("drowsy", minutes(10));
export const stuck = Setting.timeout("stuck", minutes(5));
const channel = Radio.channelSetting();

export const cascade = Cascade.from(ACTIVE).then(idle, IDLE).then(drowsy, DROWSY);

/** `radio` is the mode for a level that has the radio on. */
export function enter(level: Level, scanMs: Duration, radio: RadioMode): void {
  level.state.enter();
  keyboard.scanMs.store(scanMs);
  keyboard.brightness.store(level.brightness);
  keyboard.led1.store(level.led1 as u32);
  Radio.set(level.radio ? radio : RadioMode.Off, channel.value);
}
