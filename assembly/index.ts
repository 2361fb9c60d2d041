// The SDK. A policy imports it as "catnap-esp32/assembly", and exports `start` and `onEvent`.
export { ActivityTracker } from "./activity";
export { AtomicU32, AtomicU8, Published } from "./atomics";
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
export { State } from "./state";
export { Duration, hours, milliseconds, minutes, seconds, Timer, uptimeUs } from "./time";
