// Wakes on a timer or a contact, sends one report, and goes back to deep sleep.
import { Analog, Cause, Cpu, DeepSleep, Event, EventKind, Input } from "catnap-esp32/assembly";
import { Kept, minutes, Radio, RadioMode, Setting, State, Timer } from "catnap-esp32/assembly";

// prettier-ignore
class Report { count: u32; batteryMv: u16; probeMv: u16; contact: bool; }

const REPORTING = State.named("REPORTING");
const SLEEP = State.named("SLEEP");
const interval = Setting.timeout("interval", minutes(5));
const channel = Radio.channelSetting();
const contact = Input.named("contact");
const battery = Analog.named("battery");
const probe = Analog.named("probe");
const count = Kept.slot(0);
const retry = Timer.create();
const report: Report = { count: 0, batteryMv: 0, probeMv: 0, contact: false };
let triesLeft = 0;

export function start(cause: Cause): void {
  Cpu.lightSleep(80);
  if (cause == Cause.BrownOut) return sleep();
  REPORTING.enter();
  DeepSleep.cancel();
  retry.stop();
  report.count = ++count.value;
  report.contact = cause == Cause.Pin || contact.isActive;
  triesLeft = 5;
  battery.measure();
}

export function onEvent(event: Event): void {
  if (SLEEP.isCurrent) {
    if (event.from(contact) && event.value) start(Cause.Pin);
    else if (event.kind == EventKind.SleepRefused) retry.start(1000);
    else sleep();
  } else if (event.from(battery)) {
    report.batteryMv = event.value as u16;
    probe.measure();
  } else if (event.from(probe)) {
    report.probeMv = event.value as u16;
    Radio.set(RadioMode.OnDemand, channel.value);
  } else if (event.from(retry) || (event.kind == EventKind.Radio && event.value)) {
    triesLeft--;
    Radio.send(report);
  } else if (event.kind == EventKind.Sent && !event.value && triesLeft > 0) retry.start(20);
  else if (event.kind == EventKind.Sent || event.kind == EventKind.Radio) sleep();
}

function sleep(): void {
  // The interval doubles under 3.6 V, 3.4 V and 3.2 V. Under 2.5 V no battery is fitted.
  const millivolts: i32 = report.batteryMv;
  const doublings = millivolts < 2500 ? 0 : min(max(3799 - millivolts, 0) / 200, 3);
  SLEEP.enter();
  Radio.off();
  // A contact that stays closed would end the sleep at once, so then only the timer does.
  DeepSleep.request(contact.isActive ? 0 : contact.wake, interval.value << doublings);
}
