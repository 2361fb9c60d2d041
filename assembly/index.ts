// The SDK. A policy imports it as "catnap-esp32/assembly".
export { ActivityTracker } from "./activity";
export { AtomicU32, AtomicU8, Published } from "./atomics";
export { Battery } from "./battery";
export { Button, Gesture } from "./button";
export { Cascade } from "./cascade";
export { Event } from "./event";
export { Cause, EventKind, RadioMode, Refusal } from "./host/constants";
export { log } from "./log";
export { Cpu, DeepSleep, Kept, Usb } from "./power";
export { Radio } from "./radio";
export { Analog, Colour, Input, needsKeys, Output, Pixel, rgb } from "./roles";
export { Delivery, Sender } from "./sender";
export { Setting } from "./settings";
export { SleepPath } from "./sleep-path";
export { Machine, State } from "./state";
export { Duration, hours, milliseconds, minutes, seconds, Timer, uptimeUs } from "./time";
export { Signal, Start, Trigger } from "./trigger";
