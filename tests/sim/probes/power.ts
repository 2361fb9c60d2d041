import assert from "node:assert/strict";
import type { Device } from "../../../tools/sim/device.js";
import { near } from "../../energy/near.js";
import { press, type Probe } from "../probe.js";

const TAKE = `esp_pm_lock_handle_t lock; esp_pm_lock_create(TYPE, 0, "mine", &lock); esp_pm_lock_acquire(lock);`;

/** The average over ten seconds, once start-up is over. */
function averageMa(device: Device) {
  device.world.runFor(500_000);
  const before = device.energy().mah;
  device.world.runFor(10e6);
  return (device.energy().mah - before) * 360;
}

function staysUp(reason: string, ma: number) {
  return (device: Device) => {
    near(averageMa(device), ma);
    assert.equal(device.counters().lightSleepUs, 0);
    assert.equal(device.energy().awake[0].name, reason);
  };
}

/** The figures are the datasheets', and each sum can be followed by hand. */
export const POWER: Probe[] = [
  {
    name: "an idle CPU draws its clock's current",
    chip: "esp32s3",
    boot: ``,
    drive: staysUp("light sleep is off", 27.6),
  },
  {
    name: "with scaling it idles at the lowest clock",
    chip: "esp32s3",
    boot: `light_sleep(false);`,
    drive: staysUp("light sleep is off", 13.2),
  },
  ...Object.entries({ CPU_FREQ_MAX: 27.6, APB_FREQ_MAX: 22, NO_LIGHT_SLEEP: 13.2 }).map(
    ([type, ma]) => ({
      name: `a lock of the type ${type} keeps light sleep off, and is named`,
      chip: "esp32s3" as const,
      boot: `light_sleep(true); ${TAKE.replace("TYPE", `ESP_PM_${type}`)}`,
      drive: staysUp("lock: mine", ma),
    }),
  ),
  {
    name: "locks are counted",
    boot: `${TAKE.replace("TYPE", "ESP_PM_NO_LIGHT_SLEEP")} esp_pm_lock_acquire(lock);
      for (int i = 0; i < 3; i++) SAY(esp_pm_lock_release(lock));`,
    says: [0, 0, 0x103],
    breaks: ["rejected-call"],
  },
  {
    name: "there is no 240 MHz",
    chip: "esp32c6",
    boot: `esp_pm_configure(&(esp_pm_config_t){240, 40, false});`,
    breaks: ["rejected-call"],
  },
  {
    name: "with nothing to do it draws light sleep's current",
    chip: "esp32c6",
    boot: `light_sleep(true);`,
    drive: (device) => near(averageMa(device), 0.18),
  },
  {
    name: "a gap under three ticks is not slept through",
    chip: "esp32s3",
    boot: `light_sleep(true); esp_timer_start_periodic(timer, 2999);`,
    // Each run is 3000 cycles at 160 MHz.
    drive: staysUp("timers too close together", 13.2 + ((39.9 - 13.2) * 18.75) / 2999),
  },
  {
    name: "one of three ticks is, at the price of entering and leaving",
    chip: "esp32s3",
    boot: `light_sleep(true); esp_timer_start_periodic(timer, 3000);`,
    drive(device) {
      near(averageMa(device), 0.24 + (39.9 * 824 + (39.9 - 13.2) * 18.75) / 3000);
      near(device.counters().lightSleepUs, (10.5e6 * (3000 - 824)) / 3000);
      assert.equal(device.energy().awake[0].name, "entering and leaving light sleep");
    },
  },
  {
    name: "an active wake pin keeps it up for as long as it is active, and its pull draws",
    chip: "esp32c6",
    parts: ["button"],
    boot: `input(BUTTON); gpio_wakeup_enable(BUTTON, GPIO_INTR_LOW_LEVEL);
      esp_sleep_enable_gpio_wakeup(); esp_rom_delay_us(MS); light_sleep(true);`,
    drive(device) {
      press(device, 0, 10_600);
      staysUp("a wake pin is active", 14 + 0.073)(device);
      near(averageMa(device), 0.18);
    },
  },
  {
    name: "a USB host keeps it up",
    chip: "esp32c6",
    boot: `light_sleep(true);`,
    drive(device) {
      device.setUsb("host");
      staysUp("lock: usb host", 14)(device);
      device.setUsb("charger");
      near(averageMa(device), 0.18);
    },
  },
  {
    name: "a host that is plugged in during light sleep is not seen",
    boot: `light_sleep(true); LATER(900 * MS);`,
    later: `extern bool usb_serial_jtag_is_connected(void); SAY(usb_serial_jtag_is_connected());`,
    drive(device) {
      device.world.runFor(100_000);
      device.setUsb("host");
    },
    says: [0],
  },
  {
    name: "an enabled RMT channel keeps it up, at the highest clock",
    chip: "esp32c6",
    boot: `light_sleep(true); open_pixel(9);`,
    drive: staysUp("lock: rmt", 17),
  },
  {
    name: "a receiver draws the datasheet's current, whatever the CPU's clock",
    chip: "esp32s3",
    boot: `start_radio(); light_sleep(true);`,
    drive: staysUp("lock: wifi", 88),
  },
  {
    name: "a motor draws its duty's share",
    chip: "esp32c6",
    parts: ["motor_a"],
    boot: `start_pwm(LEDC_USE_XTAL_CLK, 0); esp_timer_start_periodic(timer, 500 * MS);`,
    later: `ledc_set_duty(0, 0, ++count % 2 ? 0 : 256); ledc_update_duty(0, 0);`,
    drive: (device) => near(averageMa(device), 17 + (100 * 0.25) / 2),
  },
  {
    name: "a pixel draws while dark, and for each channel",
    chip: "esp32c6",
    parts: ["supply", "pixel"],
    boot: `output(SUPPLY, 1); open_pixel(9); LATER(11000 * MS);`,
    later: `send_pixel(255, 51, 0);`,
    drive(device) {
      near(averageMa(device), 17 + 0.6);
      device.world.runFor(1e6);
      near(averageMa(device), 17 + 0.6 + 12 * 1.2);
    },
  },
  {
    name: "deep sleep with a wake each second pays for a boot each time",
    chip: "esp32c6",
    boot: `sleep_for(940 * MS);`,
    reboot: `sleep_for(940 * MS);`,
    drive: (device) => near(averageMa(device), 0.007 * 0.94 + 19 * 0.06 + 27 * 0.0004),
  },
];
