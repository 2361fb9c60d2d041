/** What the shim reports beside its log, as numbers, so that no tool has to read the log's words. */

export enum Trace {
  /** Value: the Cause. */
  PolicyStarted = 1,
  /** The shim stopped a policy. Value: a Fault. Detail: the reason. */
  Fault = 2,
  /** The shim had to step in, and stopped no policy for it. Value: a Guard. */
  Guard = 3,
  /** Value: a Refusal. Detail: the reason. */
  SleepRefused = 4,
  /** The policy wrote a log line. */
  PolicyLog = 5,
  EmergencyStop = 6,
  /** A pushed policy passed its trial. */
  PolicyConfirmed = 7,
}

export enum Fault {
  /** The policy trapped, passed a bad argument, did not load or failed its trial. */
  Other = 0,
  OutOfFuel = 1,
  Flood = 2,
  /** It turned on both sides of a bridge. */
  Bridge = 3,
  /** An output stayed on past the board's limit. */
  Overrun = 4,
}

export enum Guard {
  MotorOnAtSleep = 1,
  EventsDropped = 2,
  /** After too many faults in a row, no policy is started. */
  NoPolicy = 3,
}
