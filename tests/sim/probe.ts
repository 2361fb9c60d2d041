/** Runs small pieces of C on the chip model, in place of the reference firmware. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { RoleKind } from "../../tools/abi/constants.js";
import type { Board, Role } from "../../tools/board/board.js";
import type { ChipName } from "../../tools/chips/index.js";
import { buildFirmware } from "../../tools/firmware/index.js";
import { COLD_BOOT_US } from "../../tools/sim/chip/system.js";
import { Device } from "../../tools/sim/device.js";
import { World } from "../../tools/sim/world.js";

export interface Probe {
  name: string;
  /** Both, unless given. */
  chip?: ChipName;
  /** What is on the board, from `PARTS`. */
  parts?: (keyof typeof PARTS)[];
  /** The bodies of app_main after power-on and after any other reset. */
  boot: string;
  reboot?: string;
  /** The bodies of the callback of `timer`, and of `on_pin` and `task`. */
  later?: string;
  interrupt?: string;
  task?: string;
  /** Runs a microsecond before app_main. A second passes after it. */
  drive?(device: Device): void;
  /** What the C passes to SAY. */
  says?: number[];
  /** Every rule that it breaks, and a part of the first message. */
  breaks?: string[];
  message?: RegExp;
}

const BLANK = {
  activeLow: false,
  wakes: false,
  motor: false,
  index: 0,
  exclusive: 0,
  supply: null,
  settleUs: 0,
  rate: 0,
  maxOnMs: 0,
  pull: null,
};
const MOTOR = { kind: RoleKind.Output, motor: true, exclusive: 1, maxOnMs: 2000, pull: "down" };

/** Each is a macro in the C, in capitals. A part that has a supply comes straight after it. */
const PARTS = {
  button: { kind: RoleKind.Input, gpio: 1, activeLow: true },
  motor_a: { ...MOTOR, gpio: 10 },
  motor_b: { ...MOTOR, gpio: 11 },
  /** Pulled up during reset on the C6, with no resistor against that. */
  bare_a: { ...MOTOR, gpio: 18, pull: null },
  bare_b: { ...MOTOR, gpio: 19, pull: null },
  led: { kind: RoleKind.Output, gpio: 14, activeLow: true },
  /** The S3 alone has it, and it has no RTC side. */
  far_led: { kind: RoleKind.Output, gpio: 38 },
  supply: { kind: RoleKind.Supply, gpio: 8, pull: "down" },
  pixel: { kind: RoleKind.Pixel, gpio: 15, supply: -1, settleUs: 300 },
  battery: { kind: RoleKind.Analog, gpio: 2, supply: -1, settleUs: 1000, rate: 500_000 },
};

// prettier-ignore
const HEADERS = ["driver/gpio", "driver/ledc", "driver/rmt_tx", "driver/rtc_io", "base/embedded", "esp_adc/adc_oneshot", "esp_log", "esp_now", "esp_partition", "esp_pm", "esp_rom_sys", "esp_sleep", "esp_system", "esp_task_wdt", "esp_timer", "esp_wifi", "nvs", "nvs_flash", "stdlib"];

const PRELUDE = `
#pragma clang diagnostic ignored "-Wunused"
#pragma clang diagnostic ignored "-Wunused-parameter"
${HEADERS.map((name) => `#include "${name}.h"`).join("\n")}
${Object.entries(PARTS)
  .map(([name, { gpio }]) => `#define ${name.toUpperCase()} ${gpio}`)
  .join("\n")}
#define SAY(value) ESP_LOGI("say", "%lld", (long long)(value))
#define MS 1000
#define LATER(us) esp_timer_start_once(timer, us)
static esp_timer_handle_t timer;
static TaskHandle_t handle;
static int64_t began;
static int count;
#define ELAPSED (esp_timer_get_time() - began)
static void configure(int pin, gpio_mode_t mode, bool up)
{
    gpio_config(&(gpio_config_t){.pin_bit_mask = 1ULL << pin, .mode = mode, .pull_up_en = up});
}
static void input(int pin) { configure(pin, GPIO_MODE_INPUT, true); }
static void output(int pin, int level)
{
    gpio_set_level(pin, level);
    configure(pin, GPIO_MODE_OUTPUT, false);
}
static void light_sleep(bool on) { esp_pm_configure(&(esp_pm_config_t){160, 40, on}); }
static void wake_on_low(int pin)
{
    rtc_gpio_pullup_en(pin);
    esp_sleep_enable_ext1_wakeup_io(1ULL << pin, ESP_EXT1_WAKEUP_ANY_LOW);
}
static void sleep_for(int us)
{
    esp_sleep_enable_timer_wakeup(us);
    esp_deep_sleep_start();
}
`;

function functionsOf(probe: Probe, i: number) {
  return `
#define on_pin on_pin_${i}
#define task task_${i}
static void on_pin(void *unused) { ${probe.interrupt ?? ""} }
static void task(void *unused) { ${probe.task ?? ""} }
static void later_${i}(void *unused) { ${probe.later ?? ""} }
static void main_${i}(void)
{
    esp_timer_create(&(esp_timer_create_args_t){.callback = later_${i}}, &timer);
    began = esp_timer_get_time();
    if (esp_reset_reason() == ESP_RST_POWERON) { ${probe.boot} } else { ${probe.reboot ?? ""} }
}
#undef on_pin
#undef task`;
}

/** The probe's number reaches the C in place of a policy. */
function sourceOf(probes: Probe[], helpers: string) {
  return `${PRELUDE}${helpers}${probes.map(functionsOf).join("")}
void app_main(void)
{
    static void (*const mains[])(void) = {${probes.map((_, i) => `main_${i}`)}};
    mains[catnap_embedded()->policy[0]]();
}`;
}

function boardOf(chip: ChipName, { parts = [] }: Probe): Board {
  const roles = parts.map((name, place) => {
    const role = { ...BLANK, name, ...PARTS[name] } as Role;
    return { ...role, supply: role.supply === null ? null : place - 1 };
  });
  const currents = { loads: { motor_a: { ma: 100 } } };
  const board = { name: "probe", description: "", policy: "", tower: false, batteryMah: 100 };
  return { ...board, chip, roles, currents };
}

function run(probe: Probe, options: ConstructorParameters<typeof Device>[1]) {
  const device = new Device(new World(), options);
  const said = [];
  device.on("log", ({ tag, text }) => tag === "say" && said.push(Number(text)));
  device.setPower(true);
  device.world.runUntil(COLD_BOOT_US - 1);
  probe.drive?.(device);
  device.world.runFor(1_000_000);
  const { violations } = device;
  const rules = [...new Set(violations.map(({ rule }) => rule))];
  assert.deepEqual(rules, probe.breaks ?? [], violations.map(({ message }) => message).join("\n"));
  if (probe.message) assert.match(violations[0].message, probe.message);
  assert.deepEqual(said, probe.says ?? []);
}

/** All of them go into one firmware for each chip, since a build costs far more than a run. */
export async function testProbes(all: Probe[], helpers: string) {
  for (const chip of ["esp32c6", "esp32s3"] as const) {
    const probes = all.filter((probe) => (probe.chip ?? chip) === chip);
    const application = { "probes.c": sourceOf(probes, helpers) };
    const firmware = await buildFirmware(chip, { application });
    probes.forEach((probe, i) =>
      test(`${chip}: ${probe.name}`, () =>
        run(probe, { board: boardOf(chip, probe), firmware, policy: Uint8Array.of(i) })),
    );
  }
}

/** Closes the button from `atMs` after the first app_main, for `forMs`. */
export function press(device: Device, atMs: number, forMs = Infinity) {
  const { world } = device;
  world.at(COLD_BOOT_US + atMs * 1000, () => device.setContact("button", true));
  if (forMs === Infinity) return;
  world.at(COLD_BOOT_US + (atMs + forMs) * 1000, () => device.setContact("button", false));
}

/** Asserts a signal's value after another `ms`. */
export function expect(device: Device, ms: number, signal: string, value: string | number) {
  device.world.runFor(ms * 1000);
  assert.equal(device.signals[signal], value, `${signal} at ${device.world.now} us`);
}
