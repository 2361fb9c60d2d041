import { COMPONENT_CMAKE } from "../../../tools/firmware/sources.js";
import { ECO, type Fault, PULSER } from "../fault.js";
import { redefine, shim } from "../sabotage.js";

const IN_A_PULSE = `${PULSER}
  2.3s  expect motor_a 65
  +0ms  reset watchdog`;

const NOT_DISARMED = {
  patches: [redefine(shim("drivers/gpio.c"), "gpio_intr_disable(pin) ESP_OK")],
};

export const CRASH: Fault[] = [
  {
    symptom: "a motor runs on through a crash and the next boot",
    scenario: `${IN_A_PULSE}\n+0ms expect motor_a 0 until 10s`,
    without: { patches: [redefine(shim("drivers/crash.c"), "catnap_outputs_halt() (void)0")] },
    shows: /expected motor_a 0/,
  },
  {
    symptom: "a crash inside the cut of the outputs is reported",
    scenario: `${IN_A_PULSE}\n+1s expect boots 2`,
    without: {
      patches: [redefine(shim("drivers/crash.c"), "catnap_outputs_halt() __builtin_trap()")],
    },
    shows: /crashed on its way to a reset/,
  },
  {
    symptom: "the linker is not told to send a crash to catnap",
    scenario: `${PULSER}500ms expect no log fault\n+0ms reset watchdog\n+0ms expect light off`,
    without: {
      patches: ["esp_panic_handler_disable_timg_wdts", "esp_restart_noos"].map((name) => ({
        file: COMPONENT_CMAKE,
        find: `--wrap=${name}`,
        replace: "",
      })),
    },
    shows: /expected light off/,
  },
  {
    symptom: "a motor gets one more pulse as the firmware starts after a crash",
    scenario: `${IN_A_PULSE}\n10s end`,
    without: {
      patches: [redefine(shim("drivers/ledc.c"), "catnap_boot_cause() CATNAP_CAUSE_POWER_ON")],
    },
    shows: /PWM that still runs from before the reset/,
  },
  {
    symptom: "a button that is released during the reboot after a crash loops the boot",
    scenario: `${PULSER}
      5s     press button
      +100ms reset watchdog
      +100ms release button
      15s    expect boots 2
      +0ms   expect chip deep-sleep`,
    without: NOT_DISARMED,
    shows: /(level interrupt fires without end[^]*){3}/,
  },
  {
    symptom: "so does a key of the application's own",
    scenario: `${ECO}
      5s     reset watchdog
      +100ms press finger.0.0
      +2s    expect boots 2
      +0ms   expect tower.keys finger.0.0`,
    without: NOT_DISARMED,
    shows: /(level interrupt fires without end[^]*){3}/,
  },
];
