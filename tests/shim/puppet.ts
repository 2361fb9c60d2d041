// A policy for the pulser's board that does one rash thing, chosen by a setting, 5 s after it starts.
import {
  AtomicU32,
  Cause,
  Cpu,
  DeepSleep,
  Event,
  EventKind,
  Input,
  Kept,
  log,
  Output,
  Pixel,
  rgb,
  seconds,
  Setting,
  Timer,
} from "catnap-esp32/assembly";

enum Act {
  Nothing,
  SleepForEver,
  SleepUntilPressed,
  SleepForAMinute,
  BothSides,
  LeaveMotorOn,
  FlickerMotor,
  AlternateMotors,
  Trap,
  TrapAtStart,
  Spin,
  FloodLog,
  FloodTimers,
  FloodRefusals,
  UnknownRole,
  UnknownTimer,
  DutyOver100,
  SleepForNegativeTime,
  UnknownValue,
}

const act = Setting.count("act", 0, 0, 99);
const spare = Setting.count("spare", 0, 0, 99);
const button = Input.named("button");
const motorA = Output.named("motor_a");
const motorB = Output.named("motor_b");
const statusLed = Output.named("status_led");
const light = Pixel.named("light");
const cue = Timer.create();
const starts = Kept.slot(0);
const word = AtomicU32.user(0);

let beat = 0;

export function start(cause: Cause): void {
  Cpu.lightSleep(160);
  starts.value = starts.value + 1;
  log("cause {}", cause);
  log("start number {}", starts.value);
  log("spare {}", spare.value);
  if (act.value === Act.TrapAtStart) unreachable();
  cue.start(seconds(5));
}

export function onEvent(event: Event): void {
  if (event.from(cue)) perform();
  else if (event.from(word)) log("word {}", word.load());
  else if (event.from(spare)) log("spare {}", spare.value);
  else if (event.kind === EventKind.Emergency) log("told of the emergency");
  else if (event.kind === EventKind.SleepRefused) {
    if (act.value === Act.FloodRefusals) DeepSleep.request(0);
    else log("refusal {}", event.value);
  }
}

function turnEverythingOn(): void {
  motorA.set(50);
  statusLed.on();
  light.set(rgb(9, 9, 9));
}

function perform(): void {
  beat++;
  switch (act.value) {
    case Act.SleepForEver:
    case Act.FloodRefusals:
      return DeepSleep.request(0);
    case Act.SleepUntilPressed:
      turnEverythingOn();
      return DeepSleep.request(button.wake);
    case Act.SleepForAMinute:
      return DeepSleep.request(0, seconds(60));
    case Act.BothSides:
      turnEverythingOn();
      return motorB.set(50);
    case Act.LeaveMotorOn:
      return turnEverythingOn();
    case Act.FlickerMotor:
      motorA.set(beat % 2 === 1 ? 50 : 0);
      return cue.start(beat % 2 === 1 ? 400 : 2);
    case Act.AlternateMotors:
      (beat % 2 === 1 ? motorB : motorA).off();
      (beat % 2 === 1 ? motorA : motorB).set(50);
      return cue.start(400);
    case Act.Trap:
      turnEverythingOn();
      unreachable();
      break;
    case Act.Spin:
      turnEverythingOn();
      while (act.value === Act.Spin) beat++;
      break;
    case Act.FloodLog:
      for (let i = 0; i < 200; i++) log("chatter");
      break;
    case Act.FloodTimers:
      return cue.start(0);
    case Act.UnknownRole:
      return changetype<Output>(30).on();
    case Act.UnknownTimer:
      return changetype<Timer>(0x7f00).start(1);
    case Act.DutyOver100:
      return motorA.set(101);
    case Act.SleepForNegativeTime:
      return DeepSleep.request(button.wake, -1);
    case Act.UnknownValue:
      return changetype<AtomicU32>(16 << 8).store(1);
  }
}
