/** The Wi-Fi driver's life cycle (components/esp_wifi/include/esp_wifi.h, src/wifi_init.c). */
import type { Core } from "./core.js";
import type { Cpu } from "./cpu.js";
import {
  ESP_ERR_INVALID_ARG,
  ESP_ERR_INVALID_STATE,
  ESP_OK,
  type Halt,
  type Peripheral,
} from "./peripheral.js";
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
    esp_event_loop_create_default: (): number => {
      if (this.state.eventLoop) return ESP_ERR_INVALID_STATE;
      this.state.eventLoop = true;
      return ESP_OK;
    },
    esp_wifi_init: (config: number): number => this.initialise(config),
    /** wifi_init.c, wifi_deinit_internal(). */
    esp_wifi_deinit: (): number =>
      this.whenInitialised("esp_wifi_deinit", () => {
        if (this.started) {
          return this.core.reject(ESP_ERR_WIFI_NOT_STOPPED, "esp_wifi_deinit", "Wi-Fi is running");
        }
        Object.assign(this.state, DRIVER_DEFAULTS);
        return ESP_OK;
      }),
    esp_wifi_set_storage: (): number => this.whenInitialised("esp_wifi_set_storage", () => ESP_OK),
    esp_wifi_set_mode: (mode: number): number =>
      this.whenInitialised("esp_wifi_set_mode", () => {
        this.state.mode = mode;
        return ESP_OK;
      }),
    esp_wifi_start: (): number => this.whenInitialised("esp_wifi_start", () => this.start()),
    esp_wifi_stop: (): number => this.whenInitialised("esp_wifi_stop", () => this.stop()),
    esp_wifi_set_channel: (channel: number): number =>
      this.whenStarted("esp_wifi_set_channel", () => this.setChannel(channel)),
    esp_wifi_set_country: (country: number): number =>
      this.whenInitialised("esp_wifi_set_country", () => this.setCountry(country)),
    esp_wifi_get_channel: (primary: number, second: number): number =>
      this.whenInitialised("esp_wifi_get_channel", () => {
        this.core.firmware.bytes[primary] = this.state.channel;
        this.core.firmware.setU32(second, 0);
        return ESP_OK;
      }),
    esp_wifi_force_wakeup_acquire: (): number => this.force("esp_wifi_force_wakeup_acquire", 1),
    esp_wifi_force_wakeup_release: (): number => this.force("esp_wifi_force_wakeup_release", -1),
    esp_wifi_connectionless_module_set_wake_interval: (intervalMs: number): number =>
      this.whenInitialised("esp_wifi_connectionless_module_set_wake_interval", () => {
        this.receiver.change({ intervalMs });
        return ESP_OK;
      }),
  };

  /** A wake from deep sleep skips the calibration (components/esp_phy/src/phy_init.c). */
  halt(why: Halt): void {
    Object.assign(this.state, AFTER_BOOT);
    this.state.calibrated = why === "deep-sleep" && this.state.calibrationSaved;
    this.core.signal("radio", "off");
  }

  private initialise(config: number): number {
    const { core } = this;
    const call = "esp_wifi_init";
    // An error from 6.0 on (docs/en/migration-guides/release-6.x/6.0/wifi.rst).
    if (this.state.initialised) return core.reject(ESP_ERR_INVALID_STATE, call, "called twice");
    // The order of examples/wifi/espnow. The driver would only log each event that it cannot post.
    if (!this.state.eventLoop) {
      core.violate("radio-order", "Wi-Fi was initialised with no event loop to post to");
    }
    // esp_wifi_init, attention 2.
    if (core.firmware.u32(config + 4) !== CONFIG_MAGIC) {
      return core.reject(ESP_ERR_INVALID_ARG, call, "start from WIFI_INIT_CONFIG_DEFAULT()");
    }
    this.cpu.spin(INIT_US);
    this.state.initialised = true;
    return ESP_OK;
  }

  private start(): number {
    const { core, state, receiver } = this;
    if (state.mode !== MODE_STATION) {
      return core.reject(ESP_ERR_INVALID_ARG, "esp_wifi_start", "only a station is modelled");
    }
    if (this.started) return ESP_OK;
    core.signal("radio", "on");
    receiver.change({ wifi: "starting" });
    this.cpu.spin(START_US + (state.calibrated ? 0 : CALIBRATION_US));
    state.calibrated = true;
    // A new chip writes its calibration to NVS (esp_phy_load_cal_and_init).
    if (!state.calibrationSaved) this.cpu.stall(SAVE_CALIBRATION_US);
    state.calibrationSaved = true;
    receiver.change({ wifi: "started" });
    return ESP_OK;
  }

  /** The channel does not outlive a stop (esp_wifi_set_channel, attention 5). */
  private stop(): number {
    const { core, receiver } = this;
    if (!this.started) return ESP_OK;
    // esp_wifi_force_wakeup_acquire asks for a release to each acquire.
    if (receiver.demand.forced > 0) {
      core.violate("radio-reference", "Wi-Fi was stopped with a forced wake-up still held");
    }
    this.cpu.block(STOP_US);
    this.state.channel = 1;
    receiver.change({ wifi: "stopped", forced: 0 });
    core.signal("radio", "off");
    return ESP_OK;
  }

  private setChannel(channel: number): number {
    const { firstChannel, lastChannel } = this.state;
    if (channel < firstChannel || channel > lastChannel) {
      const why = `the country has channels ${firstChannel} to ${lastChannel}, and no ${channel}`;
      return this.core.reject(ESP_ERR_INVALID_ARG, "esp_wifi_set_channel", why);
    }
    this.state.channel = channel;
    return ESP_OK;
  }

  /** wifi_country_t, in esp_wifi_types_generic.h. */
  private setCountry(country: number): number {
    const [firstChannel, count] = this.core.firmware.read(country + 3, 2);
    const lastChannel = firstChannel + count - 1;
    if (firstChannel < 1 || count < 1 || lastChannel > MAX_CHANNEL) {
      const why = `channels ${firstChannel} to ${lastChannel}`;
      return this.core.reject(ESP_ERR_INVALID_ARG, "esp_wifi_set_country", why);
    }
    Object.assign(this.state, { firstChannel, lastChannel });
    return ESP_OK;
  }

  private force(call: string, step: number): number {
    return this.whenStarted(call, () => {
      const forced = this.receiver.demand.forced + step;
      if (forced < 0) return this.core.reject(ESP_ERR_INVALID_STATE, call, "nothing was acquired");
      this.receiver.change({ forced });
      return ESP_OK;
    });
  }

  /** esp_wifi_init, attention 1. */
  private whenInitialised(call: string, act: () => number): number {
    if (this.state.initialised) return act();
    return this.core.reject(ESP_ERR_WIFI_NOT_INIT, call, "Wi-Fi is not initialised");
  }

  /** Each of these calls lists both errors in esp_wifi.h. */
  private whenStarted(call: string, act: () => number): number {
    return this.whenInitialised(call, () =>
      this.started
        ? act()
        : this.core.reject(ESP_ERR_WIFI_NOT_STARTED, call, "Wi-Fi is not started"),
    );
  }
}
