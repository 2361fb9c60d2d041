// Wakes on a timer or a contact, sends one report, and goes back to deep sleep.
import { Analog, Cause, Cpu, DeepSleep, Event, Input, Kept, Machine } from "catnap-esp32/assembly";
import { minutes, Radio, Sender, Setting, Start, State } from "catnap-esp32/assembly";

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
const report: Report = { count: 0, batteryMv: 0, probeMv: 0, contact: false };
let hasNewContact = false;
const isUnreported = (): bool => !report.contact;
const owesReport = (): bool => hasNewContact;

Machine.onEnter(() => Cpu.lightSleep(80))
  .on(Start.by(Cause.Pin), REPORTING, noteContact)
  .on(Start.by(Cause.BrownOut), SLEEP);
REPORTING.onEnter(beginReport)
  .on(battery.measured, takeBattery)
  .on(probe.measured, takeProbe)
  .on(contact.activated.when(isUnreported), noteContact)
  .on(sender.finished.when(owesReport), REPORTING)
  .on(sender.finished, SLEEP);
SLEEP.deepSleep(sleep).on(contact.activated, REPORTING, noteContact).on(contact.deactivated, sleep);

function noteContact(): void {
  hasNewContact = true;
}

function beginReport(): void {
  report.count = ++count.value;
  report.contact = hasNewContact || contact.isActive;
  hasNewContact = false;
  battery.measure();
}

function takeBattery(): void {
  report.batteryMv = Event.current.value as u16;
  probe.measure();
}

function takeProbe(): void {
  report.probeMv = Event.current.value as u16;
  sender.send(report);
}

function sleep(): void {
  // The interval doubles under 3.6 V, 3.4 V and 3.2 V. Under 2.5 V no battery is fitted.
  const mv = report.batteryMv;
  const stretch = mv >= 3600 || mv < 2500 ? 1 : mv >= 3400 ? 2 : mv >= 3200 ? 4 : 8;
  // A contact that stays closed would end the sleep at once, so then only the timer does.
  DeepSleep.request(contact.isActive ? 0 : contact.wake, interval.value * stretch);
}
