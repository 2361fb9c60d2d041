import { expect, press, type Probe } from "../probe.js";

const CAUSE = `SAY(esp_sleep_get_wakeup_causes()); SAY(esp_sleep_get_ext1_wakeup_status());`;
const EXT1 = 1 << 3;
const TIMER = 1 << 4;
const BUTTON = 1 << 1;

export const MEMORIES = `
static volatile int plain = 1;
static RTC_DATA_ATTR volatile int kept = 1;
static RTC_NOINIT_ATTR volatile int raw;
`;

export const DEEP_SLEEP: Probe[] = [
  {
    name: "a cold boot's cause is the bit of UNDEFINED",
    boot: CAUSE,
    says: [1, 0],
  },
  {
    name: "ext1 wakes at a press, and the clock starts again",
    parts: ["button"],
    boot: `wake_on_low(BUTTON); esp_deep_sleep_start();`,
    reboot: `${CAUSE} SAY(began / MS);`,
    drive(device) {
      press(device, 500, 1);
      expect(device, 499, "chip", "deep-sleep");
      expect(device, 2, "chip", "on");
      expect(device, 0, "wake", "ext1");
    },
    says: [EXT1, BUTTON, 60],
  },
  ...(["none", "host"] as const).map((cable) => ({
    name: `a line of the log at once after a wake ${cable === "none" ? "waits for a host that is not there" : "does not wait if there is a host"}`,
    boot: `sleep_for(10 * MS);`,
    reboot: `SAY(0); SAY(ELAPSED / MS);`,
    drive: (device) => device.setUsb(cable),
    says: [0, cable === "none" ? 31 : 0],
  })),
  {
    name: "a pin that the board file does not list can wake it too",
    boot: `wake_on_low(3); esp_deep_sleep_start();`,
    reboot: CAUSE,
    drive(device) {
      expect(device, 100, "chip", "deep-sleep");
      device.chip.pads.tie(3, 0);
    },
    says: [EXT1, 1 << 3],
  },
  {
    name: "ext1 is a level: a pin that is already active wakes it at once",
    parts: ["button"],
    boot: `esp_rom_delay_us(MS); wake_on_low(BUTTON); esp_deep_sleep_start();`,
    drive(device) {
      press(device, 0);
      expect(device, 2, "boots", 2);
    },
  },
  {
    name: "trying is rejected instead, and leaves the pin on the RTC mux",
    parts: ["button"],
    boot: `input(BUTTON); esp_rom_delay_us(MS); wake_on_low(BUTTON);
      SAY(esp_deep_sleep_try_to_start()); gpio_get_level(BUTTON);`,
    drive: (device) => press(device, 0),
    says: [0x103],
    breaks: ["bad-read"],
  },
  {
    name: "a rejected sleep has isolated the pads that were not held",
    chip: "esp32s3",
    parts: ["button", "far_led"],
    boot: `output(FAR_LED, 1); esp_rom_delay_us(MS); gpio_deep_sleep_hold_en();
      wake_on_low(BUTTON); esp_deep_sleep_try_to_start();`,
    drive(device) {
      press(device, 0);
      expect(device, 2, "far_led", "float");
    },
  },
  {
    name: "a digital pull does not count in deep sleep",
    parts: ["button"],
    boot: `input(BUTTON); esp_sleep_enable_ext1_wakeup_io(1 << BUTTON, ESP_EXT1_WAKEUP_ANY_LOW);
      esp_deep_sleep_start();`,
    drive: (device) => expect(device, 20, "boots", 2),
    breaks: ["floating-wake-pin"],
  },
  {
    name: "gpio_config on the last pin that could wake stops the RTC pads' clock",
    boot: `gpio_wakeup_enable(BUTTON, GPIO_INTR_LOW_LEVEL); input(BUTTON); rtc_gpio_pullup_en(BUTTON);`,
    breaks: ["rtc-clock"],
  },
  {
    name: "an empty mask is accepted, and nothing ends that sleep",
    boot: `SAY(esp_sleep_enable_ext1_wakeup_io(0, ESP_EXT1_WAKEUP_ANY_LOW)); esp_deep_sleep_start();`,
    says: [0],
    breaks: ["no-wake-source"],
  },
  {
    name: "a pin with no RTC side cannot wake",
    boot: `SAY(esp_sleep_enable_ext1_wakeup_io(1 << 23, ESP_EXT1_WAKEUP_ANY_LOW));`,
    says: [0x102],
    breaks: ["rejected-call"],
  },
  ...(["esp32s3", "esp32c6"] as const).map((chip) => ({
    name: "only the C6 has a level for each pin",
    chip,
    boot: `wake_on_low(1); SAY(esp_sleep_enable_ext1_wakeup_io(1 << 2, ESP_EXT1_WAKEUP_ANY_HIGH));`,
    says: [chip === "esp32s3" ? 0x10d : 0],
    breaks: chip === "esp32s3" ? ["rejected-call"] : [],
  })),
  {
    name: "disabling every source keeps the ext1 mask",
    parts: ["button"],
    boot: `wake_on_low(BUTTON); esp_sleep_disable_wakeup_source(ESP_SLEEP_WAKEUP_ALL);
      wake_on_low(2); esp_deep_sleep_start();`,
    reboot: CAUSE,
    drive: (device) => press(device, 100),
    says: [EXT1, BUTTON],
  },
  {
    name: "a source that is not armed cannot be disabled",
    boot: `esp_sleep_disable_wakeup_source(ESP_SLEEP_WAKEUP_TIMER);`,
    breaks: ["rejected-call"],
  },
  {
    name: "a power domain cannot be turned off twice",
    boot: `for (int i = 0; i < 2; i++) SAY(esp_sleep_pd_config(ESP_PD_DOMAIN_RTC_PERIPH, ESP_PD_OPTION_OFF));`,
    says: [0, 0x103],
    breaks: ["rejected-call"],
  },
  {
    name: "light sleep leaves its timer armed for deep sleep",
    boot: `light_sleep(true); LATER(100 * MS);`,
    later: `wake_on_low(BUTTON); esp_deep_sleep_start();`,
    reboot: CAUSE,
    says: [TIMER, 0],
  },
  {
    name: "turning light sleep off disarms it",
    boot: `light_sleep(true); LATER(100 * MS);`,
    later: `light_sleep(false); wake_on_low(BUTTON); esp_deep_sleep_start();`,
    drive: (device) => expect(device, 10_000, "chip", "deep-sleep"),
  },
  {
    name: "light sleep's GPIO source left armed",
    boot: `esp_sleep_enable_gpio_wakeup(); sleep_for(10 * MS);`,
    breaks: ["stray-wake-source"],
  },
  {
    name: "the radio left on",
    boot: `start_radio(); sleep_for(10 * MS);`,
    breaks: ["radio-in-deep-sleep"],
  },
  {
    name: "an output with no hold floats, and a resistor is no excuse",
    parts: ["motor_a"],
    boot: `output(MOTOR_A, 0); sleep_for(10 * MS);`,
    breaks: ["floating-output"],
  },
  {
    name: "low is not safe for an active-low load",
    parts: ["led"],
    boot: `output(LED, 0); gpio_hold_en(LED); sleep_for(10 * MS);`,
    breaks: ["unsafe-output"],
  },
  {
    name: "a hold that is released after the pin is driven again is seamless",
    parts: ["led"],
    boot: `output(LED, 1); gpio_hold_en(LED); sleep_for(10 * MS);`,
    reboot: `output(LED, 1); gpio_hold_dis(LED);`,
    drive: (device) => [1, 20, 100].forEach((ms) => expect(device, ms, "led", 0)),
  },
  {
    name: "one that is released first glitches",
    parts: ["led"],
    boot: `output(LED, 1); gpio_hold_en(LED); sleep_for(10 * MS);`,
    reboot: `gpio_hold_dis(LED); output(LED, 1);`,
    breaks: ["glitch"],
  },
  ...["", "gpio_deep_sleep_hold_en();"].map((more) => ({
    name: `a digital pad's hold ${more ? "lasts with" : "ends without"} gpio_deep_sleep_hold_en`,
    chip: "esp32s3" as const,
    parts: ["far_led" as const],
    boot: `output(FAR_LED, 0); gpio_hold_en(FAR_LED); ${more} sleep_for(10 * MS);`,
    breaks: more ? [] : ["floating-output"],
  })),
  {
    name: "deep sleep keeps RTC memory alone",
    boot: `plain = kept = raw = 2; sleep_for(10 * MS);`,
    reboot: `SAY(plain); SAY(kept); SAY(raw);`,
    says: [1, 2, 2],
  },
  {
    name: "a restart keeps only what is never initialised",
    boot: `plain = kept = raw = 2; esp_restart();`,
    reboot: `SAY(plain); SAY(kept); SAY(raw);`,
    says: [1, 1, 2],
  },
  {
    name: "a crash resets only the CPU, so pads and PWM run on",
    parts: ["led", "motor_a"],
    boot: `output(LED, 0); start_pwm(LEDC_USE_XTAL_CLK, 0);`,
    drive(device) {
      expect(device, 1, "motor_a", 25);
      device.reset("panic");
      expect(device, 500, "motor_a", 25);
      expect(device, 0, "led", 100);
      device.reset("brown-out");
      expect(device, 0, "motor_a", 0);
      expect(device, 0, "led", "float");
    },
  },
  {
    name: "the reset pin is a power-on: it keeps no memory and no hold",
    parts: ["led"],
    boot: `SAY(raw == 2 || raw == 0); raw = 2; output(LED, 0); gpio_hold_en(LED);`,
    drive(device) {
      expect(device, 1, "led", 100);
      device.reset("pin");
      expect(device, 0, "led", "float");
      expect(device, 0, "wake", "reset");
    },
    says: [0, 0],
  },
];
