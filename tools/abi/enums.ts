// The numbers that a policy and the host agree on. This text is both TypeScript and AssemblyScript.

/** Why the policy was started: the argument of `start`. */
export enum Cause {
  PowerOn = 0,
  /** An input ended deep sleep. */
  Pin = 1,
  /** The timer ended deep sleep. */
  Timer = 2,
  /** A reset that was asked for: the reset pin, USB, software. */
  Reset = 3,
  /** It took another policy's place, with no reboot. */
  Swap = 4,
  /** A policy was stopped, or the chip crashed. Motors stay off until a press. */
  Fault = 5,
  /** As Fault, after the supply sagged. */
  BrownOut = 6,
}

/** An event is one word: the kind in bits 0-7, an index in bits 8-15, a value in bits 16-31. */
export enum EventKind {
  /** Index: the timer. */
  Timer = 1,
  /** Index: the role. Value: 1 active, 0 not. Raw edges, bounce included. */
  Input = 2,
  /** Activity was recorded while the Signal cell was 1. The cell is 0 again. */
  Activity = 3,
  /** Index: the setting that changed. */
  Setting = 4,
  /** The application called the emergency stop. Motors are off until the next start. */
  Emergency = 5,
  /** Value: a Refusal. Outputs are off; the radio is as it was asked to be. */
  SleepRefused = 6,
  /** Value: 1 when a host came, 0 when it went. */
  Usb = 7,
  /** Index: the role. Value: millivolts ahead of the divider, 0 when the reading failed. */
  Analog = 8,
  /** Value: 1 when the radio is ready, 0 when it has stopped or could not start. */
  Radio = 9,
  /** Value: 1 when the peer's radio acknowledged the frame. */
  Sent = 10,
  /** Value: the frame's length. */
  Received = 11,
  /** Index: the cell that the application wrote, as `cell_load` takes it. */
  Cell = 12,
}

/** Why the host did not enter deep sleep. */
export enum Refusal {
  /** Nothing that was named can wake this board. Asking again will not help. */
  NoWakeSource = 1,
  /** A wake pin is at its waking level. */
  PinActive = 2,
  /** Activity was recorded since the request, or the application has work in hand. */
  Busy = 3,
  /** ESP-IDF turned the sleep down at the last moment. */
  Rejected = 4,
}

/** Atomic cells, 32 bits each. */
export enum Cell {
  /** Bits 10 to 41 of `clock_us` at the latest activity; 0 at boot. Written by the application. */
  Activity = 0,
  /** 1 asks for one Activity event. */
  Signal = 1,
  State = 2,
  /** The RadioMode last asked for. Written by `radio_set` alone. */
  Radio = 6,
  /** The first of four that the policy and the application both write. */
  User = 12,
  /** The first of the values that a policy publishes by name. */
  Named = 16,

  // Release 0.1 gave these published values fixed cells, which they keep.
  ScanMs = 3,
  Brightness = 4,
  Led1 = 5,
  StickMs = 7,
  StuckMs = 8,
  PollMs = 9,
}

export enum RadioMode {
  Off = 0,
  Listening = 1,
  /** Started, with the receiver off unless someone expects a reply. */
  OnDemand = 2,
}

export enum RoleKind {
  Input = 1,
  Output = 2,
  Pixel = 3,
  Analog = 4,
  /** A switch that feeds other roles. */
  Supply = 5,
  UsbSense = 6,
  /** Active while the radio runs: an RF switch's supply or its antenna select. */
  RadioSwitch = 7,
  /** A matrix row, which the application drives. */
  Drive = 8,
  /** A matrix column or a wheel contact, which the application reads. */
  Sense = 9,
}

export enum Unit {
  Count = 0,
  Milliseconds = 1,
  Percent = 2,
  Millivolts = 3,
}

// The rest is for statecharts. The build turns those into plain code, so a device never sees it.

/** Kinds of event that a statechart has besides the host's. */
export enum ChartEvent {
  /** The policy starts. Value: the Cause. */
  Start = 0x80,
  /** Index: the signal that was raised. */
  Signal = 0x81,
}

/** The indexes that come after those of the states that the host knows. */
export enum StateIndex {
  FirstParent = 16,
  /** The whole machine. It contains every other state, and is never left. */
  Machine = 31,
}

/** When a function that belongs to a state is called. */
export enum Moment {
  Enter = 0,
  Exit = 1,
  /** At each of the host's events while the state is active, with the event. */
  Event = 2,
  /** When the policy starts, with the cause. */
  Start = 3,
  /** Never. It marks a state that is meant to have no way out. */
  Final = 4,
  /** An action that runs on entry, and again whenever the state's Retry hook asks for it. */
  Repeatable = 5,
  /** As Event, for a hook that returns whether the state's Repeatable actions run again. */
  Retry = 6,
}

/** What gives a timeout its length. */
export enum Length {
  Milliseconds = 0,
  Setting = 1,
  Function = 2,
  /** A setting, counted from the latest activity. It only labels an arrow of a part. */
  IdleSetting = 3,
}

/** Where a transition leads. A target is one word: this in bits 0-7, and an index above them. */
export enum TargetKind {
  /** Nowhere: no state is left. */
  Stay = 0,
  State = 1,
  /** A part, which chooses one of its states. */
  Part = 2,
  /** Nowhere, but the state's timeouts start again. */
  RestartTimeouts = 3,
  /** A function, where the transition has an action too. The build refuses it. */
  SecondAction = 4,
}
