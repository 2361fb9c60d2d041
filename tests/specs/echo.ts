// A policy that logs every event, and does what the bits of its `orders` setting say.
import { Analog, Cause, DeepSleep, Event, Input, Kept, log } from "catnap-esp32/assembly";
import { EventKind, Output, Pixel, Radio, RadioMode } from "catnap-esp32/assembly";
import { seconds, Setting, State, Timer } from "catnap-esp32/assembly";

class Frame {
  number: u8;
}

const UP = State.named("UP");
const orders = Setting.count("orders", 0, 0, 0xffff);
const spare = Setting.count("spare", 0, 0, 9);
const button = Input.named("button");
const battery = Analog.named("battery");
const pump = Output.named("pump");
const lamp = Output.named("lamp");
const light = Pixel.named("light");
const first = Timer.create();
const second = Timer.create();
// These keep the work apart from the setting's write to flash, and the sleep apart from the work.
const beforeWork = Timer.create();
const beforeSleep = Timer.create();
const starts = Kept.slot(0);
const frame: Frame = { number: 1 };

export function start(cause: Cause): void {
  UP.enter();
  log("cause {}", cause);
  log("start {}", ++starts.value);
  log("spare {}", spare.value);
  pump.set(40);
}

export function onEvent(event: Event): void {
  // The simulator's converter has steps of about a millivolt.
  if (event.from(battery)) log("reading {}", (event.value + 50) / 100);
  else log("event {}", changetype<i32>(event));
  if (event.kind == EventKind.Emergency) lamp.set(20);
  if (event.from(orders)) beforeWork.start(seconds(3));
  if (event.from(beforeWork)) work(orders.value);
  if (event.from(beforeSleep)) sleep(orders.value);
}

function work(bits: i32): void {
  if (bits & 0x1) second.start(seconds(1));
  if (bits & 0x2) first.start(seconds(1));
  if (bits & 0x4) second.change(0);
  if (bits & 0x8) battery.measure();
  if (bits & 0x10) battery.measure();
  if (bits & 0x20) Radio.set(RadioMode.OnDemand, 1);
  if (bits & 0x40) Radio.send(frame);
  if (bits & 0x80) Radio.send(frame);
  if (bits & 0x100) Radio.off();
  if (bits & 0x200) pump.set(bits & 0x3f);
  if (bits & 0x400) light.set(bits);
  if (bits & 0x800) Setting.clearAll();
  beforeSleep.start(seconds(2));
}

function sleep(bits: i32): void {
  if (bits & 0x1000) DeepSleep.request(button.wake);
  if (bits & 0x2000) DeepSleep.request(0, bits & 0x4000 ? seconds(2) : 0);
}
