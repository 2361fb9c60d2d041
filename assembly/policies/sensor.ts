// Wakes on a timer or a contact, sends one report, and goes back to deep sleep.
import { Analog, Cause, Cpu, DeepSleep, Event, EventKind, Input } from "catnap-esp32/assembly";
import { Delivery, Kept, minutes, Radio, seconds, Sender } from "catnap-esp32/assembly";
import { Setting, State, Timer } from "catnap-esp32/assembly";

// prettier-ignore
class Report { count: u32; batteryMv: u16; probeMv: u16; contact: bool; }

const REPORTING = State.named("REPORTING");
const SLEEP = State.named("SLEEP");
const interval = Setting.timeout("interval", minutes(5));
const contact = Input.named("contact");
const battery = Analog.named("battery");
const probe = Analog.named("probe");
const count = Kept.slot(0);
const sender = Sender.create(Radio.channelSetting());
const retry = Timer.create();
const report: Report = { count: 0, batteryMv: 0, probeMv: 0, contact: false };
let hasNewContact = false;

export function start(cause: Cause): void {
  Cpu.lightSleep(80);
  if (cause == Cause.BrownOut) sleep();
  else beginReport(cause == Cause.Pin || contact.isActive);
}

export function onEvent(event: Event): void {
  if (event.from(contact) && event.value > 0) hasNewContact = SLEEP.isCurrent || !report.contact;
  const delivery = sender.follow(event);
  if (event.from(battery)) {
    report.batteryMv = event.value as u16;
    probe.measure();
  } else if (event.from(probe)) {
    report.probeMv = event.value as u16;
    sender.send(report);
  } else if (event.kind == EventKind.SleepRefused) retry.start(seconds(1));
  else if (delivery != Delivery.None || SLEEP.isCurrent) sleep();
}

function beginReport(isContact: bool): void {
  REPORTING.enter();
  DeepSleep.cancel();
  hasNewContact = false;
  report.count = ++count.value;
  report.contact = isContact;
  battery.measure();
}

function sleep(): void {
  if (hasNewContact) return beginReport(true);
  // The interval doubles under 3.6 V, 3.4 V and 3.2 V. Under 2.5 V no battery is fitted.
  const mv = report.batteryMv;
  const stretch = mv >= 3600 || mv < 2500 ? 1 : mv >= 3400 ? 2 : mv >= 3200 ? 4 : 8;
  SLEEP.enter();
  // A contact that stays closed would end the sleep at once, so then only the timer does.
  DeepSleep.request(contact.isActive ? 0 : contact.wake, interval.value * stretch);
}
