import { packagePath } from "../../../tools/root.js";
import { ECO, type Fault, PULSER } from "../fault.js";
import { redefine, shim } from "../sabotage.js";

const RASH = `${PULSER}policy ${packagePath("tests", "safeguards", "rash.ts")}\n`;

const SLEEP_AND_WAKE = `${PULSER}
  5s  press button
  11s release button
  12s expect chip deep-sleep until 1m
  1m  tap button
  +2s expect boots 2`;

export const SLEEP: Fault[] = [
  {
    symptom: "hold to sleep reboots at once",
    scenario: `${RASH}500ms press button\n1s expect boots 1 until 10s`,
    without: {
      patches: [
        redefine(
          shim("runtime/sleep.c"),
          "catnap_wake_is_active(wake) false",
          "catnap_host_has_news() false",
          "esp_deep_sleep_try_to_start() (esp_deep_sleep_start(), ESP_OK)",
        ),
      ],
    },
    shows: /expected boots 1/,
  },
  {
    symptom: "it will not stay asleep",
    scenario: SLEEP_AND_WAKE,
    without: { patches: [redefine(shim("drivers/wake.c"), "rtc_gpio_pullup_en gpio_pullup_en")] },
    shows: /floating-wake-pin[^]*expected chip deep-sleep/,
  },
  {
    symptom: "it wakes from deep sleep by itself",
    scenario: `${PULSER}0s set session 10s\n12s expect chip deep-sleep until 1m`,
    without: {
      patches: [
        redefine(shim("runtime/sleep.c"), "catnap_power_suspend() ESP_OK"),
        redefine(
          shim("drivers/wake.c"),
          "esp_sleep_disable_wakeup_source(all) esp_sleep_disable_wakeup_source(ESP_SLEEP_WAKEUP_GPIO)",
        ),
      ],
    },
    shows: /wake timer/,
  },
  {
    symptom: "only reset wakes it",
    scenario: `${RASH}0s set wakeable 0\n1s expect chip on until 10s`,
    without: { patches: [redefine(shim("runtime/sleep.c"), "catnap_wake_is_valid(wake) true")] },
    shows: /no-wake-source/,
  },
  {
    symptom: "an output floats in deep sleep",
    scenario: SLEEP_AND_WAKE,
    without: { patches: [redefine(shim("drivers/gpio.c"), "gpio_hold_en(pin) ESP_OK")] },
    shows: /motor_a is not driven in deep sleep/,
  },
  {
    symptom: "a held pin glitches on wake",
    scenario: SLEEP_AND_WAKE,
    without: {
      patches: [
        redefine(
          shim("drivers/gpio.c"),
          "gpio_config(all) (catnap_gpio_hold(0, false), gpio_config(all))",
        ),
      ],
    },
    shows: /released from its hold before it was driven/,
  },
  {
    symptom: "a short press in light sleep is missed",
    scenario: `${PULSER}5.6s tap button for 100ms\n6s expect log extended`,
    without: {
      patches: [
        redefine(
          shim("drivers/inputs.c"),
          "gpio_wakeup_enable(pin, level) (gpio_sleep_sel_dis(pin), gpio_set_intr_type(pin, GPIO_INTR_ANYEDGE))",
        ),
      ],
    },
    shows: /expected log extended/,
  },
  {
    symptom: "the USB port dies until it is plugged in again",
    scenario: `${PULSER}0s usb attach\n10s end`,
    without: {
      patches: [redefine(shim("drivers/usb.c"), "usb_serial_jtag_is_connected() false")],
      usbHostLock: false,
    },
    shows: /the port dies/,
  },
  {
    symptom: "the module's PSRAM leaks in light sleep",
    scenario: `${ECO}5s end`,
    without: { patches: [{ file: shim("drivers/gpio.c"), find: "!CONFIG_SPIRAM", replace: "0" }] },
    shows: /GPIO26, floats in light sleep/,
  },
  {
    symptom: "PWM stops",
    scenario: `${PULSER}10s end`,
    without: {
      patches: [
        redefine(
          shim("drivers/ledc.c"),
          "esp_pm_lock_acquire(lock) ESP_OK",
          "esp_pm_lock_release(lock) ESP_OK",
          "LEDC_USE_XTAL_CLK (ledc_clk_cfg_t)4 /* the C6's LEDC_USE_PLL_DIV_CLK */",
        ),
      ],
    },
    shows: /frequency scaling changes[^]*light sleep stopped PWM/,
  },
  {
    symptom: "light sleep never happens",
    scenario: `${PULSER}1m end`,
    judge: ({ light_sleep_ms: ms, kept_awake: [{ name }] }) => (ms > 20_000 ? undefined : name),
    without: {
      patches: [
        redefine(
          shim("drivers/pixels.c"),
          "rmt_enable(channel) ({ static int uses; uses++ ? ESP_OK : rmt_enable(channel); })",
          "rmt_disable(channel) ESP_OK",
        ),
      ],
    },
    shows: /^lock: rmt/,
  },
  {
    symptom: "a flat battery loops through resets",
    scenario: `${RASH}500ms reset brownout\n+1ms expect motor_a 0 until 10s`,
    without: { patches: [redefine(shim("base/boot.c"), "esp_reset_reason() ESP_RST_POWERON")] },
    shows: /expected motor_a 0/,
  },
];
