/** The Wi-Fi driver's life cycle (components/esp_wifi/include/esp_wifi.h, src/wifi_init.c). */
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import { EspError, guarded, type Halt, type Peripheral, reject } from "./peripheral.js";
import type { Receiver } from "./receiver.js";

const ESP_ERR_WIFI_NOT_INIT = 0x3001;
const ESP_ERR_WIFI_NOT_STARTED = 0x3002;
const ESP_ERR_WIFI_NOT_STOPPED = 0x3003;
const CONFIG_MAGIC = 0x1f2f3f4f;
const MODE_STATION = 1;
const MAX_CHANNEL = 14;

/** Estimates: the driver is a binary. Only the first start after a reset calibrates. */
const INIT_US = 30_000;
const START_US = 50_000;
const CALIBRATION_US = 40_000;
const SAVE_CALIBRATION_US = 5000;
const STOP_US = 5000;

/** esp_wifi_set_mode, and esp_wifi_set_country's attention 2: the default is "world safe mode". */
const DRIVER_DEFAULTS = {
  initialised: false,
  mode: MODE_STATION,
  channel: 1,
  firstChannel: 1,
  lastChannel: 11,
};
const AFTER_BOOT = { ...DRIVER_DEFAULTS, eventLoop: false };

export class Wifi implements Peripheral {
  state = { ...AFTER_BOOT, calibrated: false, calibrationSaved: false };

  constructor(
    private readonly core: Core,
    private readonly cpu: Cpu,
    private readonly receiver: Receiver,
  ) {}

  get started(): boolean {
    return this.receiver.demand.wifi === "started";
  }

  readonly imports = {
    /** A second call is how components find out that the loop is there (default_event_loop.c). */
    esp_event_loop_create_default: (): number | void => {
      if (this.state.eventLoop) return EspError.InvalidState;
      this.state.eventLoop = true;
    },
    esp_wifi_init: (config: number): void => this.initialise(config),
    ...guarded(() => this.checkInitialised(), {
      /** wifi_init.c, wifi_deinit_internal(). */
      esp_wifi_deinit: () => {
        if (this.started) reject(ESP_ERR_WIFI_NOT_STOPPED, "Wi-Fi is running");
        Object.assign(this.state, DRIVER_DEFAULTS);
      },
      esp_wifi_set_storage: () => undefined,
      esp_wifi_set_mode: (mode: number) => void (this.state.mode = mode),
      esp_wifi_start: () => this.start(),
      esp_wifi_stop: () => this.stop(),
      esp_wifi_set_country: (country: number) => this.setCountry(country),
      esp_wifi_get_channel: (primary: number, second: number) => {
        this.core.firmware.bytes[primary] = this.state.channel;
        this.core.firmware.setU32(second, 0);
      },
      esp_wifi_connectionless_module_set_wake_interval: (intervalMs: number) =>
        this.receiver.change({ intervalMs }),
    }),
    ...guarded(() => this.checkStarted(), {
      esp_wifi_set_channel: (channel: number) => this.setChannel(channel),
      esp_wifi_force_wakeup_acquire: () => this.force(1),
      esp_wifi_force_wakeup_release: () => this.force(-1),
    }),
  };

  /** A wake from deep sleep skips the calibration (components/esp_phy/src/phy_init.c). */
  halt(why: Halt): void {
    Object.assign(this.state, AFTER_BOOT);
    this.state.calibrated = why === "deep-sleep" && this.state.calibrationSaved;
    this.core.signal("radio", "off");
  }

  private initialise(config: number): void {
    const { core } = this;
    // An error from 6.0 on (docs/en/migration-guides/release-6.x/6.0/wifi.rst).
    if (this.state.initialised) reject(EspError.InvalidState, "called twice");
    // The order of examples/wifi/espnow. The driver would only log each event that it cannot post.
    if (!this.state.eventLoop) {
      core.violate("radio-order", "Wi-Fi was initialised with no event loop to post to");
    }
    // esp_wifi_init, attention 2.
    if (core.firmware.u32(config + 4) !== CONFIG_MAGIC) {
      reject(EspError.InvalidArg, "start from WIFI_INIT_CONFIG_DEFAULT()");
    }
    this.cpu.spin(INIT_US);
    this.state.initialised = true;
  }

  private start(): void {
    const { core, state, receiver } = this;
    if (state.mode !== MODE_STATION) reject(EspError.InvalidArg, "only a station is modelled");
    if (this.started) return;
    core.signal("radio", "on");
    receiver.change({ wifi: "starting" });
    this.cpu.spin(START_US + (state.calibrated ? 0 : CALIBRATION_US));
    state.calibrated = true;
    // A new chip writes its calibration to NVS (esp_phy_load_cal_and_init).
    if (!state.calibrationSaved) this.cpu.stall(SAVE_CALIBRATION_US);
    state.calibrationSaved = true;
    receiver.change({ wifi: "started" });
  }

  /** The channel does not outlive a stop (esp_wifi_set_channel, attention 5). */
  private stop(): void {
    const { core, receiver } = this;
    if (!this.started) return;
    // esp_wifi_force_wakeup_acquire asks for a release to each acquire.
    if (receiver.demand.forced > 0) {
      core.violate("radio-reference", "Wi-Fi was stopped with a forced wake-up still held");
    }
    this.cpu.block(STOP_US);
    this.state.channel = 1;
    receiver.change({ wifi: "stopped", forced: 0 });
    core.signal("radio", "off");
  }

  private setChannel(channel: number): void {
    const { firstChannel, lastChannel } = this.state;
    if (channel < firstChannel || channel > lastChannel) {
      const why = `the country has channels ${firstChannel} to ${lastChannel}, and no ${channel}`;
      reject(EspError.InvalidArg, why);
    }
    this.state.channel = channel;
  }

  /** wifi_country_t, in esp_wifi_types_generic.h. */
  private setCountry(country: number): void {
    const [firstChannel, count] = this.core.firmware.read(country + 3, 2);
    const lastChannel = firstChannel + count - 1;
    if (firstChannel < 1 || count < 1 || lastChannel > MAX_CHANNEL) {
      reject(EspError.InvalidArg, `channels ${firstChannel} to ${lastChannel}`);
    }
    Object.assign(this.state, { firstChannel, lastChannel });
  }

  private force(step: number): void {
    const forced = this.receiver.demand.forced + step;
    if (forced < 0) reject(EspError.InvalidState, "nothing was acquired");
    this.receiver.change({ forced });
  }

  /** esp_wifi_init, attention 1. */
  private checkInitialised(): void {
    if (!this.state.initialised) reject(ESP_ERR_WIFI_NOT_INIT, "Wi-Fi is not initialised");
  }

  /** Each of these calls lists both errors in esp_wifi.h. */
  private checkStarted(): void {
    this.checkInitialised();
    if (!this.started) reject(ESP_ERR_WIFI_NOT_STARTED, "Wi-Fi is not started");
  }
}
