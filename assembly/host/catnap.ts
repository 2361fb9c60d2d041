// Every import that the host offers. This file's name is the imports' module name.
// Text is UTF-16, passed as an address and a count of code units.

// ---- Declarations: for top-level statements, which the build runs. Each returns an index. ----

/** Needs the board's role of this name and kind. */
export declare function declare_role(text: usize, length: i32, kind: i32): i32;
/** Has a setting with this default and range. */
export declare function declare_setting(
  text: usize,
  length: i32,
  initial: i32,
  min: i32,
  max: i32,
  unit: i32,
): i32;
/** Has a state of this name. */
export declare function declare_state(text: usize, length: i32): i32;
/** Uses one more timer. */
export declare function declare_timer(): i32;

// ---- Calls: for `start` and `onEvent`. ----

/** Microseconds since boot. */
export declare function clock_us(): i64;
/** Reads an atomic cell. */
export declare function cell_load(cell: i32): i32;
/** Writes an atomic cell. */
export declare function cell_store(cell: i32, value: i32): void;
/** Fires once, `ms` after the event being handled was due. */
export declare function timer_start(timer: i32, ms: i32): void;
/** Gives a running timer a new length, counted from its start. */
export declare function timer_change(timer: i32, ms: i32): void;
/** Cancels a timer. */
export declare function timer_stop(timer: i32): void;
/** A setting's value. */
export declare function setting_get(setting: i32): i32;
/** Puts every setting back to its default. */
export declare function settings_clear(): void;
/** Reads a word that outlives deep sleep. */
export declare function kept_load(slot: i32): i32;
/** Writes a word that outlives deep sleep. */
export declare function kept_store(slot: i32, value: i32): void;
/** 1 while the input is active. */
export declare function input_read(role: i32): i32;
/** Sets an output's duty. */
export declare function output_set(role: i32, percent: i32): void;
/** Sets a pixel to 0xRRGGBB. */
export declare function pixel_set(role: i32, rgb: i32): void;
/** Starts a reading, which arrives as an Analog event. */
export declare function analog_start(role: i32): void;
/** Starts or stops ESP-NOW. */
export declare function radio_set(mode: i32, channel: i32): void;
/** Sends a frame to the paired peer. */
export declare function radio_send(data: usize, length: i32): void;
/** Copies the latest frame and returns its length. */
export declare function radio_read(data: usize, capacity: i32): i32;
/** Sets the range of the CPU clock, and whether idle time is light sleep. */
export declare function cpu_set(max_mhz: i32, min_mhz: i32, light_sleep: i32): void;
/** 1 while a USB host is attached. */
export declare function usb_host(): i32;
/** Asks for deep sleep. */
export declare function sleep_deep(wake: i32, after_ms: i32): void;
/** Withdraws a request for deep sleep. */
export declare function sleep_cancel(): void;
/** Logs a line. */
export declare function log(text: usize, length: i32, value: i32): void;
