import { expect, press, type Probe } from "../probe.js";

const LISTEN = `input(BUTTON); gpio_install_isr_service(0); gpio_isr_handler_add(BUTTON, on_pin, 0);`;
const WAKE_ON_LEVEL = `gpio_wakeup_enable(BUTTON, GPIO_INTR_LOW_LEVEL); esp_sleep_enable_gpio_wakeup();`;

export const PADS: Probe[] = [
  {
    name: "a pulled input follows its contact",
    parts: ["button"],
    boot: `input(BUTTON); SAY(gpio_get_level(BUTTON)); LATER(20 * MS);`,
    later: `SAY(gpio_get_level(BUTTON));`,
    drive: (device) => press(device, 10),
    says: [1, 0],
  },
  {
    name: "an input with no pull cannot be read",
    boot: `configure(BUTTON, GPIO_MODE_INPUT, false); gpio_get_level(BUTTON);`,
    breaks: ["bad-read"],
    message: /nothing drives or pulls it/,
  },
  {
    name: "an output cannot be read back",
    boot: `output(LED, 1); gpio_get_level(LED);`,
    breaks: ["bad-read"],
    message: /input is not enabled/,
  },
  {
    name: "a pin of the flash is refused",
    boot: `SAY(gpio_set_level(27, 1));`,
    says: [0x102],
    breaks: ["rejected-call"],
  },
  {
    name: "a signal is the load's, whatever the polarity, and floats until it is driven",
    parts: ["led"],
    boot: `output(LED, 1); LATER(10 * MS);`,
    later: `gpio_set_level(LED, 0);`,
    drive(device) {
      expect(device, 0, "led", "float");
      expect(device, 5, "led", 0);
      expect(device, 10, "led", 100);
      device.setPower(false);
      expect(device, 0, "led", "float");
    },
  },
  {
    name: "gpio_reset_pin turns the pull-up on",
    parts: ["bare_a"],
    boot: `output(BARE_A, 0); gpio_reset_pin(BARE_A);`,
    drive: (device) => expect(device, 1, "bare_a", 100),
  },
  {
    name: "a held pad ignores writes",
    parts: ["motor_a"],
    boot: `output(MOTOR_A, 0); gpio_hold_en(MOTOR_A); gpio_set_level(MOTOR_A, 1);`,
    drive: (device) => expect(device, 1, "motor_a", 0),
  },
  {
    name: "both sides of a bridge on",
    parts: ["motor_a", "motor_b"],
    boot: `output(MOTOR_A, 1); output(MOTOR_B, 1);`,
    breaks: ["bridge"],
  },
  {
    name: "a bridge with no resistors is on in reset",
    chip: "esp32c6",
    parts: ["bare_a", "bare_b"],
    boot: ``,
    breaks: ["bridge"],
    message: /they need a resistor/,
  },
  {
    name: "an output may stay on for its limit",
    parts: ["motor_a"],
    boot: `output(MOTOR_A, 1); LATER(2000 * MS);`,
    later: `gpio_set_level(MOTOR_A, 0);`,
    drive: (device) => expect(device, 2001, "motor_a", 0),
  },
  {
    name: "an output on past its limit",
    parts: ["motor_a"],
    boot: `output(MOTOR_A, 1); LATER(2002 * MS);`,
    later: `gpio_set_level(MOTOR_A, 0);`,
    drive: (device) => expect(device, 2003, "motor_a", 0),
    breaks: ["on-too-long"],
  },
  {
    name: "an output floats in light sleep by default",
    parts: ["led"],
    boot: `output(LED, 1); light_sleep(true);`,
    drive: (device) => expect(device, 10, "led", "float"),
    breaks: ["floating-output"],
  },
  {
    name: "gpio_sleep_sel_dis keeps it driven",
    parts: ["led"],
    boot: `output(LED, 0); gpio_sleep_sel_dis(LED); light_sleep(true);`,
    drive: (device) => expect(device, 10, "led", 100),
  },
  {
    name: "an edge interrupts a chip that is awake",
    parts: ["button"],
    boot: `${LISTEN} gpio_set_intr_type(BUTTON, GPIO_INTR_NEGEDGE);`,
    interrupt: `count++; LATER(0);`,
    later: `SAY(count); SAY(ELAPSED);`,
    drive: (device) => press(device, 10, 5),
    says: [1, 10_000],
  },
  {
    name: "an edge in light sleep is lost",
    parts: ["button"],
    boot: `${LISTEN} gpio_set_intr_type(BUTTON, GPIO_INTR_ANYEDGE); gpio_sleep_sel_dis(BUTTON);
      light_sleep(true); LATER(100 * MS);`,
    interrupt: `count++;`,
    later: `SAY(count);`,
    drive: (device) => press(device, 10, 5),
    says: [0],
  },
  {
    name: "a level ends light sleep, and interrupts once the CPU is up",
    chip: "esp32s3",
    parts: ["button"],
    boot: `${LISTEN} ${WAKE_ON_LEVEL} light_sleep(true);`,
    interrupt: `gpio_intr_disable(BUTTON); LATER(0);`,
    later: `SAY(ELAPSED); SAY(esp_sleep_get_wakeup_causes() == 1 << ESP_SLEEP_WAKEUP_GPIO);`,
    drive: (device) => press(device, 10, 5),
    says: [10_824, 1],
  },
  {
    name: "gpio_wakeup_enable makes a level interrupt of an edge, which then never stops",
    parts: ["button"],
    boot: `${LISTEN} gpio_set_intr_type(BUTTON, GPIO_INTR_NEGEDGE); ${WAKE_ON_LEVEL}`,
    reboot: `SAY(esp_reset_reason() == ESP_RST_INT_WDT);`,
    drive: (device) => press(device, 10),
    says: [1],
    breaks: ["interrupt-watchdog"],
  },
  {
    name: "an edge cannot be a wake",
    boot: `gpio_wakeup_enable(BUTTON, GPIO_INTR_NEGEDGE);`,
    breaks: ["rejected-call"],
  },
  {
    name: "a handler needs the interrupt service",
    boot: `gpio_isr_handler_add(BUTTON, on_pin, 0);`,
    breaks: ["rejected-call"],
  },
  {
    name: "an interrupt may not log",
    parts: ["button"],
    boot: `${LISTEN} gpio_set_intr_type(BUTTON, GPIO_INTR_NEGEDGE);`,
    interrupt: `ESP_LOGI("pin", "down");`,
    drive: (device) => press(device, 10),
    breaks: ["rejected-call"],
    message: /ESP_LOG: called from an interrupt/,
  },
  {
    name: "an interrupt may not wait",
    parts: ["button"],
    boot: `start_radio(); ${LISTEN} gpio_set_intr_type(BUTTON, GPIO_INTR_NEGEDGE);`,
    interrupt: `esp_wifi_stop();`,
    drive: (device) => press(device, 500),
    breaks: ["blocked-in-interrupt"],
  },
];
