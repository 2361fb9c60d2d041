import { ECO, type Fault, PULSER } from "../fault.js";
import { redefine, shim } from "../sabotage.js";

const change = (find: string, replace: string) => ({
  patches: [{ file: shim("drivers/usb.c"), find, replace }],
});

/** The key is down for the 60 ms of the boot, and 15 ms more. */
const SHORT_WAKE = `${ECO}
  0s     set sleep 5s
  10s    expect chip deep-sleep
  +0ms   tap finger.0.0 for 75ms
  +500ms expect tower.presses 1`;

export const USB: Fault[] = [
  {
    symptom: "one missed look at the USB host loses the port",
    scenario: `${PULSER}0s usb attach\n5s usb flicker\n6.2s usb flicker\n20s expect no log host gone`,
    without: change("MISSES_FOR_GONE 10u", "MISSES_FOR_GONE 1u"),
    shows: /expected no log/,
  },
  {
    symptom: "a computer that suspends loses the keyboard's port",
    scenario: `${ECO}0s usb attach\n1s usb suspend\n1m usb resume\n2m end`,
    without: change("sense != NULL ? has_power() : ++misses < MISSES_FOR_GONE", "false"),
    shows: /the port dies/,
  },
  {
    symptom: "a computer that slept when the cable went in is never found",
    scenario: `${ECO}
      5s  usb suspend
      1m  usb resume
      +5s tap finger.0.0
      +1s expect log USB host attached`,
    without: change("(!host && has_power())", "false"),
    shows: /expected log/,
  },
  {
    symptom: "ESP-IDF's own log delays a wake, and the waking key is missed",
    scenario: SHORT_WAKE,
    without: {
      patches: [redefine(shim("drivers/console.c"), "esp_log_level_set(tag, level) (void)0")],
    },
    shows: /expected tower.presses 1/,
  },
  {
    symptom: "catnap's own log delays a wake",
    scenario: `${PULSER}
      0s    set session 5s
      10s   expect state SLEEP
      +0ms  press button
      +70ms expect state STARTING`,
    without: { patches: [redefine(shim("catnap.c"), "catnap_console_wait() (void)0")] },
    shows: /expected state starting/,
  },
];
