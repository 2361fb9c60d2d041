// Numbers that the policy and the host agree on.

/** Why the policy was started. */
export const enum Cause {
  PowerOn = 0,
  /** An input ended deep sleep. */
  Pin = 1,
  /** The timer ended deep sleep. */
  Timer = 2,
  /** The reset pin, USB or software. */
  Reset = 3,
  /** It took another policy's place, with no reboot. */
  Swap = 4,
  /** A policy was stopped, or the chip crashed. */
  Fault = 5,
  /** The supply sagged. */
  BrownOut = 6,
}

export const enum EventKind {
  Timer = 1,
  /** A raw edge, bounce included. The value is 1 for active. */
  Input = 2,
  /** The activity that the policy asked to be told of. */
  Activity = 3,
  Setting = 4,
  /** The application called the emergency stop. The motors are off already. */
  Emergency = 5,
  /** The value is a Refusal. */
  SleepRefused = 6,
  /** The value is 1 when a host came, 0 when it went. */
  Usb = 7,
  /** The value is in millivolts, or 0 when the reading failed. */
  Analog = 8,
  /** The value is 1 when the radio is ready, 0 when it has stopped or could not start. */
  Radio = 9,
  /** The value is 1 when the peer's radio acknowledged the frame. */
  Sent = 10,
  /** The value is the frame's length. */
  Received = 11,
  /** The application wrote a user cell. */
  Cell = 12,
}

/** Why the host did not enter deep sleep. */
export const enum Refusal {
  /** Nothing that was named can wake this board. Asking again will not help. */
  NoWakeSource = 1,
  /** A wake pin is at its waking level. */
  PinActive = 2,
  /** There was activity since the request, or the application has work in hand. */
  Busy = 3,
  /** ESP-IDF turned it down at the last moment. */
  Rejected = 4,
}

export const enum RadioMode {
  Off = 0,
  Listening = 1,
  /** Started, with the receiver off unless a reply is due. */
  OnDemand = 2,
}

export const enum Cell {
  Activity = 0,
  Signal = 1,
  State = 2,
  ScanMs = 3,
  Brightness = 4,
  Led1 = 5,
  Radio = 6,
  StickMs = 7,
  StuckMs = 8,
  PollMs = 9,
  User = 12,
}

export const enum RoleKind {
  Input = 1,
  Output = 2,
  Pixel = 3,
  Analog = 4,
  /** A matrix column or a wheel contact, which the application reads. */
  Sense = 9,
}

export const enum Unit {
  Count = 0,
  Milliseconds = 1,
  Percent = 2,
  Millivolts = 3,
}

export const WAKE_APPLICATION_BIT = 31;
