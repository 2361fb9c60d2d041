/**
 * The one source of the interface between a policy and the host. generate.ts derives the SDK's
 * declarations and the shim's table from it.
 *
 * A policy exports `start(cause: i32)` and `onEvent(event: i32)`. Text is UTF-16, passed as an
 * address and a count of code units.
 */

export const IMPORT_MODULE = "catnap";

/** The parameters that are addresses in the policy's memory. */
export const ADDRESS_PARAMS = ["text", "data"];

export interface Import {
  name: string;
  /** Parameter names. Every parameter is an i32. */
  params: string[];
  result?: "i32" | "i64";
  doc: string;
  /** The version of the table that added it. An import never changes its meaning. */
  since: number;
}

function entry(
  name: string,
  params: string,
  result: Import["result"],
  doc: string,
  since = 1,
): Import {
  return { name, params: params === "" ? [] : params.split(" "), result, doc, since };
}

const none = undefined;

/**
 * Called only from the module's start function, which the build runs once and then removes. The
 * answers become the image's tables, so a device never sees these. Each returns the next index.
 */
// prettier-ignore
export const DECLARATIONS: readonly Import[] = [
  entry("declare_role", "text length kind", "i32", "Needs the board's role of this name and kind."),
  entry("declare_setting", "text length initial min max unit", "i32", "Has a setting with this default and range."),
  entry("declare_state", "text length", "i32", "Has a state of this name. The first is state 0."),
  entry("declare_timer", "", "i32", "Uses one more timer."),
  entry("declare_value", "text length", "i32", "Publishes a value under this name, and returns its cell."),

  // A statechart. A function is given by its index in the module's table, and 0 is none.
  entry("declare_machine", "", "i32", "Has a statechart. Without this, the rest of these are ignored."),
  entry("declare_parent", "text length", "i32", "Has a state of this name that contains others."),
  entry("declare_child", "parent child", "i32", "Puts one state inside another."),
  entry("declare_event", "bits mask", "i32", "Has a trigger for the events that have these bits under the mask."),
  entry("declare_signal", "text length shared", "i32", "Has a trigger that the policy raises itself. Shared ones of one name are the same."),
  entry("declare_variant", "trigger bits mask text length", "i32", "Has a trigger for some of a signal's values, with this word added to its name."),
  entry("declare_guard", "trigger guard", "i32", "Has a trigger like another, but only while a function returns true."),
  entry("declare_timeout", "kind value repeats", "i32", "Has a trigger for the end of a time in a state. `kind` is a Length."),
  entry("declare_transition", "state trigger target action", "i32", "Takes this transition in this state."),
  entry("declare_action", "state moment action", "i32", "Calls the author's function at this Moment of a state."),
  entry("declare_hook", "state moment hook part", "i32", "As `declare_action`, for a part of the SDK. The function gets `part` first."),
  entry("declare_part", "enter part first states", "i32", "Has a target whose function enters one of the states in a mask."),
  entry("declare_arrow", "from to trigger", "i32", "A part may go from one of its states to another. `to` is -1 for deep sleep."),
];

/** For a running statechart. The build replaces these with code, so a device never sees them. */
// prettier-ignore
export const MACHINE_IMPORTS: readonly Import[] = [
  entry("machine_enter", "state", none, "Leaves the current state and enters this one, with their actions."),
  entry("machine_part_enter", "state", none, "The same, for a part that has declared its arrows."),
  entry("machine_is_in", "states", "i32", "The states in this mask that are active."),
  entry("machine_current", "", "i32", "The state that was entered last."),
  entry("machine_raise", "event", none, "Takes the transition for this event, if there is one."),
  entry("machine_event", "", "i32", "The event that is being handled."),
  entry("machine_restart", "cause", none, "Leaves every state, and starts again."),
];

// prettier-ignore
export const IMPORTS: readonly Import[] = [
  entry("clock_us", "", "i64", "Microseconds since boot. It runs through light sleep."),
  entry("cell_load", "cell", "i32", "Reads an atomic cell."),
  entry("cell_store", "cell value", none, "Writes an atomic cell."),
  entry("timer_start", "timer ms", none, "Fires once, `ms` after the event being handled was due, so a chain never drifts."),
  entry("timer_change", "timer ms", none, "Gives a running timer a new length, counted from its start. If that is past, it is due now."),
  entry("timer_stop", "timer", none, "Cancels a timer. No event of it arrives afterwards."),
  entry("setting_get", "setting", "i32", "A setting's value, always within its range."),
  entry("settings_clear", "", none, "Puts every setting back to its default, in flash too."),
  entry("kept_load", "slot", "i32", "Reads a word that outlives deep sleep. It is 0 at every start but a wake from it."),
  entry("kept_store", "slot value", none, "Writes a word that outlives deep sleep."),
  entry("input_read", "role", "i32", "1 while the input is active, whatever its polarity."),
  entry("output_set", "role percent", none, "Sets an output's duty; 0 is off. Without PWM, any other value is on."),
  entry("pixel_set", "role rgb", none, "Sets a pixel to 0xRRGGBB. The supply is off while all are dark."),
  entry("analog_start", "role", none, "Switches the input's supply on, waits until it is steady and answers with an Analog event."),
  entry("radio_set", "mode channel", none, "Starts or stops ESP-NOW or changes its channel, and answers with a Radio event once it has."),
  entry("radio_send", "data length", none, "Sends up to 64 bytes to the paired peer and answers with a Sent event."),
  entry("radio_read", "data capacity", "i32", "Copies the frame of the latest Received event and returns its length."),
  entry("cpu_set", "max_mhz min_mhz light_sleep", none, "Sets the range of the CPU clock, and whether idle time is light sleep."),
  entry("usb_host", "", "i32", "1 while a USB host is attached. A charger is no host."),
  entry("sleep_deep", "wake after_ms", none, "Asks for deep sleep. `wake` has a bit for each input role, and bit 31 for the application's pins; `after_ms` 0 arms no timer, and a negative one is a fault."),
  entry("sleep_cancel", "", none, "Withdraws a request for deep sleep that the host has not carried out yet."),
  entry("log", "text length value", none, "Logs a line. `value` takes the place of `{}` in the text."),
];

/** The build adds the calls to this one. */
export const OUT_OF_FUEL = entry("out_of_fuel", "", none, "Stops the policy.");

/** A device never sees a declaration, so those do not count. */
export const IMPORTS_VERSION = Math.max(...IMPORTS.map(({ since }) => since));
