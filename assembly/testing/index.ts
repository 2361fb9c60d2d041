// The device that as-pect specs drive: "catnap-esp32/assembly/testing".
import { Cause, RadioMode, Refusal } from "../host/constants";
import { Colour } from "../roles";
import { Duration } from "../time";
import { act, install, loadPolicy, read, text } from "./runner";

/**
 * The firmware's own shim on an ideal chip, with a virtual clock and whatever roles the policy
 * names. It runs the policy as the build makes it, so a spec sees what the policy does and not its
 * variables. A fault of the policy fails the spec. `Published` and `AtomicU32.user` work in a spec
 * as they do in a policy.
 */
export class Device {
  /**
   * A new device, switched off, for a shipped policy or for a file such as "./policy.ts", whose path
   * starts at the spec's folder. With no argument, it is for the policy that the spec itself declares.
   */
  static load(policy: string = ""): void {
    loadPolicy(policy);
  }

  /** The same, for the policy with these two functions. */
  static install<Start, OnEvent>(start: Start, onEvent: OnEvent): void {
    install(load<u32>(changetype<usize>(start)), load<u32>(changetype<usize>(onEvent)));
  }

  /** Starts the policy. Swap and Fault keep the clock and the latest activity; the rest reboot. */
  static boot(cause: Cause = Cause.PowerOn): void {
    act("boot", "", cause);
  }

  /** Where the clock stands at the next boot. */
  static setClockUs(microseconds: i64): void {
    act("setClock", "", microseconds as f64);
  }

  /** Lets time pass. What is due at its very end has happened. */
  static wait(length: Duration): void {
    act("wait", "", length);
  }

  static waitDays(days: i32): void {
    act("wait", "", (days as f64) * 86_400_000);
  }

  // ---- The world ----

  static press(input: string): void {
    act("input", input, 1);
  }

  static release(input: string): void {
    act("input", input, 0);
  }

  static tap(input: string, length: Duration = 100): void {
    Device.press(input);
    Device.wait(length);
    Device.release(input);
  }

  /** What an analog input reads from now on, 10 ms after it is asked. It starts at 3900. */
  static setMillivolts(analog: string, millivolts: i32): void {
    act("voltage", analog, millivolts);
  }

  /** Changes a setting. A value outside its range fails the spec. */
  static set(setting: string, value: i32): void {
    act("set", setting, value);
  }

  static setUsbHost(isAttached: bool): void {
    act("usb", "", isAttached ? 1 : 0);
  }

  /** The next `count` frames are not acknowledged. */
  static dropFrames(count: i32): void {
    act("dropFrames", "", count);
  }

  /** A frame with this object's fields arrives, even if the radio is off. */
  static receive<T>(frame: T): void {
    act("receive", offsetof<T>().toString(), changetype<usize>(frame) as f64);
  }

  // ---- The application ----

  static recordActivity(): void {
    act("activity", "", 0);
  }

  /** Records activity in the middle of the policy's work: after `calls` more calls to the host. */
  static recordActivityAfterCalls(calls: i32): void {
    act("activityAfterCalls", "", calls);
  }

  static storeUserCell(cell: i32, value: u32): void {
    act("userCell", cell.toString(), value);
  }

  /** Cuts the motors, and keeps them off until the next boot or swap. */
  static emergencyStop(): void {
    act("emergency", "", 0);
  }

  // ---- The host ----

  /** Refuses the next `count` deep sleeps that the shim would have carried out. */
  static refuseSleep(reason: Refusal, count: i32 = 1): void {
    act("refuseSleep", count.toString(), reason);
  }

  /** Puts deep sleep off, as a device does after a boot or during an update. */
  static postponeSleep(isPostponed: bool): void {
    act("postponeSleep", "", isPostponed ? 1 : 0);
  }

  // ---- What the policy did ----

  static get state(): string {
    return text("state");
  }

  /** Every line since `load` or `install`, each ended by a newline. */
  static get log(): string {
    return text("log");
  }

  /** In percent. */
  static duty(output: string): i32 {
    return read("duty", output) as i32;
  }

  /** How many times the output has come on. */
  static rises(output: string): i32 {
    return read("rises", output) as i32;
  }

  static colour(pixel: string): Colour {
    return read("colour", pixel) as i32;
  }

  static readings(analog: string): i32 {
    return read("readings", analog) as i32;
  }

  static setting(name: string): i32 {
    return read("setting", name) as i32;
  }

  static get radio(): RadioMode {
    return read("radio", "") as i32;
  }

  static get channel(): i32 {
    return read("channel", "") as i32;
  }

  static get framesSent(): i32 {
    return read("framesSent", "") as i32;
  }

  /** A little-endian number in the latest frame sent. */
  static sent(offset: i32, bytes: i32): u32 {
    return read("sent", `${offset} ${bytes}`) as u32;
  }

  static get maxMhz(): i32 {
    return read("maxMhz", "") as i32;
  }

  static get isLightSleepOn(): boolean {
    return read("lightSleep", "") != 0;
  }

  static get isInDeepSleep(): boolean {
    return read("asleep", "") != 0;
  }

  /** How many times the policy has started. */
  static get boots(): i32 {
    return read("boots", "") as i32;
  }

  /** How many events the policy has been given. */
  static get events(): i32 {
    return read("events", "") as i32;
  }
}
