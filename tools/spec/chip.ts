/**
 * An ideal chip: the ESP-IDF calls of the shim's drivers, with exact values and round timings.
 * It decides nothing for the policy. The strict model, which checks the drivers, is tools/sim.
 */
import { Cause, RoleKind } from "../abi/constants.js";
import type { Role } from "../board/board.js";
import { APPLICATION_PIN, boardTable, NO_DIVIDER, USB_SENSE_PIN } from "./board.js";
import { type Calls, Firmware } from "./firmware.js";
import { Kernel } from "./kernel.js";

const RADIO_START_US = 50_000;
const SEND_US = 2000;
const DEFAULT_MILLIVOLTS = 3900;
/** The shim works a reading out in 32 bits. */
const MAX_PIN_MILLIVOLTS = 4294;
const DUTY_BITS = 10;
/** The shim doubts a USB host for a moment after a boot. Starting it this early skips the doubt. */
const HEAD_START_US = 10_000_000;

// ESP-IDF's own numbers.
const ESP_ERR_SLEEP_REJECT = 0x103;
const GPIO_INTR_HIGH_LEVEL = 5;
const SIG_GPIO_OUT_IDX = 256;
const WAKEUP_CAUSES: Partial<Record<Cause, number>> = { [Cause.Pin]: 3, [Cause.Timer]: 4 };
const RESET_REASONS: Partial<Record<Cause, number>> = {
  [Cause.Reset]: 2,
  [Cause.Pin]: 8,
  [Cause.Timer]: 8,
  [Cause.BrownOut]: 9,
};
const ESP_RST_POWERON = 1;

/** Calls whose names begin so change nothing that a spec can see. They return 0, which is ESP_OK. */
// prettier-ignore
const WITHOUT_EFFECT = [
  "gpio_config", "gpio_hold_", "gpio_deep_sleep_", "gpio_sleep_sel_", "gpio_install_",
  "gpio_wakeup_disable", "rtc_gpio_", "ledc_timer_", "ledc_channel_", "ledc_update_",
  "rmt_enable", "rmt_disable", "rmt_new_bytes_", "rmt_tx_wait_",
  "adc_oneshot_config_", "adc_oneshot_del_", "sar_periph_",
  "esp_event_", "esp_wifi_", "esp_now_set_", "esp_now_add_", "esp_now_register_recv_",
  "esp_pm_lock_", "esp_sleep_pd_", "esp_sleep_enable_gpio_", "esp_deep_sleep_disable_",
  "esp_task_wdt_", "esp_register_", "esp_rom_delay_", "esp_log_level_", "esp_err_to_",
  "xPortInIsr", "xTaskNotifyFromISR", "vPortYield", "fd_",
];

/** What a reset clears. */
class Registers {
  /** By pin. */
  readonly interrupts = new Map<
    number,
    { handler: number; argument: number; level: number; isEnabled: boolean }
  >();
  readonly disconnected = new Set<number>();
  /** By pin: an output's duty in percent, a supply's level, a pixel's colour. */
  readonly driven = new Map<number, number>();
  sendCallback = 0;
  channel = 0;
  /** The radio's latest start: its channel, and when it is over. */
  start = { channel: 0, endUs: 0 };
  maxMhz = 160;
  isLightSleepOn = false;
  wasLightSleepOn = false;
  wakePins = 0n;
  wakeAfterUs = 0;
}

export class Chip {
  readonly firmware: Firmware;
  readonly kernel = new Kernel(() => this.firmware);
  registers = new Registers();
  phase: "off" | "awake" | "deep-sleep" = "off";

  /** By pin: an input's level, or the millivolts at an analog pin. */
  private readonly applied = new Map<number, number>();
  /** By pin: how many times an output or a supply has come on. */
  readonly rises = new Map<number, number>();
  framesSent = 0;
  /** Without the byte that gives its port. */
  lastFrame = Buffer.alloc(0);
  framesToDrop = 0;
  /** Returns true to reject a deep sleep at the last moment. */
  rejectsSleep = (): boolean => false;
  /** The clock's value at the next boot. */
  bootClockUs = 0;
  private cause = Cause.PowerOn;

  constructor(
    module: WebAssembly.Module,
    private roles: Role[],
    policy: Uint8Array,
    device: Calls,
  ) {
    const answered = {
      ...this.kernel.imports,
      ...this.pinCalls(),
      ...this.radioCalls(),
      ...this.powerCalls(),
    };
    const imports: Record<string, Calls> = { device };
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      if (from === "device") continue;
      if (!(name in answered) && !WITHOUT_EFFECT.some((start) => name.startsWith(start)))
        throw new Error(`tools/spec/chip.ts does not answer ${name}`);
      (imports[from] ??= {})[name] = answered[name] ?? ((): number => 0);
    }
    this.firmware = new Firmware(module, imports, boardTable(roles), policy);
  }

  /** Resets the chip and starts the shim. The policy starts when the tasks next run. */
  boot(cause: Cause): void {
    const { firmware, kernel } = this;
    this.stop();
    [this.phase, this.cause, this.registers] = ["awake", cause, new Registers()];
    firmware.reset(cause in WAKEUP_CAUSES, cause in RESET_REASONS);
    const headStartUs = this.applied.get(USB_SENSE_PIN) ? 0 : HEAD_START_US;
    kernel.nowUs = this.bootClockUs - headStartUs;
    const error = firmware.exports.spec_start(APPLICATION_PIN);
    if (error !== 0) throw new Error(`catnap_start() failed with ${error}`);
    [kernel.nowUs, this.bootClockUs] = [this.bootClockUs, 0];
    firmware.exports.catnap_record_activity();
  }

  /** Every input is active high. */
  setLevel(pin: number, level: number): void {
    this.applied.set(pin, level);
    if (level && this.wakesOn(pin)) this.boot(Cause.Pin);
    else this.raiseInterrupt(pin);
  }

  /** A voltage that is too high for the pin gets a divider that makes the reading exact. */
  setMillivolts(pin: number, millivolts: number): void {
    const atPin = Math.min(millivolts, MAX_PIN_MILLIVOLTS);
    const rate = atPin < millivolts ? Math.floor((NO_DIVIDER * atPin) / millivolts) : NO_DIVIDER;
    this.applied.set(pin, atPin);
    this.roles = this.roles.with(pin, { ...this.roles[pin], rate });
    this.firmware.writeBoard(boardTable(this.roles));
  }

  wakesOn(pin: number): boolean {
    return this.phase === "deep-sleep" && ((this.registers.wakePins >> BigInt(pin)) & 1n) === 1n;
  }

  drivenOn(pin: number): number {
    const { driven, disconnected } = this.registers;
    return disconnected.has(pin) ? 0 : (driven.get(pin) ?? 0);
  }

  private stop(): void {
    this.kernel.halt();
    this.registers.interrupts.clear();
  }

  private raiseInterrupt(pin: number): void {
    const interrupt = this.registers.interrupts.get(pin);
    if (interrupt?.isEnabled && interrupt.level === (this.applied.get(pin) ?? 0))
      this.firmware.call(interrupt.handler, interrupt.argument);
  }

  private drive(pin: number, value: number): void {
    const wasOn = this.drivenOn(pin) > 0;
    this.registers.driven.set(pin, value);
    if (!wasOn && this.drivenOn(pin) > 0) this.rises.set(pin, (this.rises.get(pin) ?? 0) + 1);
  }

  private pinCalls(): Calls {
    const pinsOf = (kind: RoleKind): number[] =>
      this.roles.filter((role) => role.kind === kind).map(({ gpio }) => gpio);
    // The shim gives the outputs their PWM channels in the board's order.
    const [outputs, pixels] = [pinsOf(RoleKind.Output), pinsOf(RoleKind.Pixel)];
    const configure = (pin: number, changes: object): void =>
      void Object.assign(this.registers.interrupts.get(pin) ?? {}, changes);
    return {
      gpio_get_level: (pin: number) => this.applied.get(pin) ?? 0,
      gpio_set_level: (pin: number, level: number) => {
        if (this.roles.some(({ gpio, kind }) => gpio === pin && kind === RoleKind.Supply))
          this.drive(pin, level);
      },
      gpio_isr_handler_add: (pin: number, handler: number, argument: number) =>
        void this.registers.interrupts.set(pin, { handler, argument, level: 1, isEnabled: false }),
      gpio_wakeup_enable: (pin: number, type: number) =>
        configure(pin, { level: +(type === GPIO_INTR_HIGH_LEVEL) }),
      gpio_intr_disable: (pin: number) => configure(pin, { isEnabled: false }),
      gpio_intr_enable: (pin: number) => {
        configure(pin, { isEnabled: true });
        this.raiseInterrupt(pin);
      },
      usb_serial_jtag_is_connected: () => this.applied.get(USB_SENSE_PIN) ?? 0,

      ledc_find_suitable_duty_resolution: () => DUTY_BITS,
      ledc_set_duty: (_mode, channel: number, duty: number) =>
        this.drive(outputs[channel], Math.round((100 * duty) / 2 ** DUTY_BITS)),
      ledc_stop: (_mode, channel: number) => this.drive(outputs[channel], 0),
      esp_rom_gpio_connect_out_signal: (pin: number, signal: number) =>
        void this.registers.disconnected[signal === SIG_GPIO_OUT_IDX ? "add" : "delete"](pin),

      rmt_new_tx_channel: (_config, handle: number) => this.firmware.answer(handle, 1),
      rmt_transmit: (_channel, _encoder, frame: number) =>
        pixels.forEach((pin, i) => {
          const [green, red, blue] = this.firmware.memory.subarray(frame + 3 * i);
          this.drive(pin, (red << 16) | (green << 8) | blue);
        }),

      // A converter's channel is its pin, and a raw reading is in millivolts already.
      adc_oneshot_io_to_channel: (pin: number, _unit, channel: number) =>
        this.firmware.answer(channel, pin),
      adc_oneshot_new_unit: (_config, handle: number) => this.firmware.answer(handle, 1),
      adc_cali_create_scheme_curve_fitting: (_config, handle: number) =>
        this.firmware.answer(handle, 1),
      adc_oneshot_read: (_unit, pin: number, raw: number) =>
        this.firmware.answer(raw, this.applied.get(pin) ?? DEFAULT_MILLIVOLTS),
      adc_cali_raw_to_voltage: (_scheme, raw: number, millivolts: number) =>
        this.firmware.answer(millivolts, raw),
    };
  }

  private radioCalls(): Calls {
    return {
      esp_wifi_set_channel: (channel: number) => void (this.registers.channel = channel),
      esp_now_init: () => {
        const [{ channel, start }, { nowUs }] = [this.registers, this.kernel];
        if (start.channel === channel && start.endUs === nowUs) return void (start.channel = 0);
        this.registers.start = { channel, endUs: nowUs + RADIO_START_US };
        this.kernel.repeatStepAfter(RADIO_START_US);
      },
      esp_now_deinit: () => this.kernel.cancel("frame"),
      esp_now_register_send_cb: (callback: number) => void (this.registers.sendCallback = callback),
      esp_now_send: (_address, frame: number, size: number) => {
        this.framesSent++;
        this.lastFrame = Buffer.from(this.firmware.memory.subarray(frame + 1, frame + size));
        const status = +(this.framesToDrop-- > 0);
        this.kernel.after("frame", SEND_US, () =>
          this.firmware.call(this.registers.sendCallback, 0, status),
        );
      },
    };
  }

  private powerCalls(): Calls {
    return {
      esp_reset_reason: () => RESET_REASONS[this.cause] ?? ESP_RST_POWERON,
      esp_sleep_get_wakeup_causes: () => 1 << (WAKEUP_CAUSES[this.cause] ?? 0),
      esp_pm_configure: (config: number) => {
        this.registers.maxMhz = this.firmware.u32(config);
        this.registers.wasLightSleepOn = this.registers.isLightSleepOn;
        this.registers.isLightSleepOn = this.firmware.memory[config + 8] !== 0;
      },
      esp_sleep_is_valid_wakeup_gpio: () => true,
      esp_sleep_enable_ext1_wakeup_io: (pins: bigint) => void (this.registers.wakePins |= pins),
      esp_sleep_disable_ext1_wakeup_io: () => void (this.registers.wakePins = 0n),
      esp_sleep_enable_timer_wakeup: (us: bigint) => void (this.registers.wakeAfterUs = Number(us)),
      esp_sleep_disable_wakeup_source: () => void (this.registers.wakeAfterUs = 0),
      esp_deep_sleep_try_to_start: () => {
        if (this.rejectsSleep()) return ESP_ERR_SLEEP_REJECT;
        const { wakeAfterUs } = this.registers;
        this.stop();
        this.phase = "deep-sleep";
        // The shim has just turned light sleep off for the way down. A spec sees the policy's choice.
        this.registers.isLightSleepOn = this.registers.wasLightSleepOn;
        if (wakeAfterUs > 0) this.kernel.after("wake", wakeAfterUs, () => this.boot(Cause.Timer));
        return this.kernel.leaveTask();
      },
    };
  }
}
