/** A chip whose firmware does nothing, so that a test can make its ESP-IDF calls for it. */
import { loadBoard } from "../../tools/board/load.js";
import { buildFirmware } from "../../tools/firmware/index.js";
import { macBytes, macOf } from "../../tools/sim/chip/identity.js";
import { Device } from "../../tools/sim/device.js";
import { World } from "../../tools/sim/world.js";
import { SECOND } from "../../tools/text/units.js";

const IDLE_APPLICATION = `
#include "esp_log.h"
#include "esp_now.h"

static void on_received(const esp_now_recv_info_t *info, const uint8_t *data, int size)
{
    ESP_LOGI("radio", "from %d to %d: %d of %d", info->src_addr[5], info->des_addr[5], data[0], size);
}

static void on_sent(const esp_now_send_info_t *info, esp_now_send_status_t status)
{
    ESP_LOGI("radio", "%s %d", status == ESP_NOW_SEND_SUCCESS ? "reached" : "missed", info->des_addr[5]);
}

void app_main(void);
void app_main(void)
{
    ESP_LOGI("radio", "%d %d", (int)on_received, (int)on_sent);
}`;

const firmware = await buildFirmware("esp32s3", { application: { "main.c": IDLE_APPLICATION } });

/** The far end of the C stack, which this firmware never reaches. */
const SCRATCH = 1024;
export const WIFI_CONFIG = Uint32Array.of(1, 0x1f2f3f4f);
export const RATE_6M = Uint32Array.of(2, 0x0b);

/** An esp_now_peer_info_t. */
export function peer(mac: string, { key = 0, channel = 0, softAp = false } = {}) {
  const bytes = new Uint8Array(36);
  bytes.set(macBytes(mac));
  bytes.fill(key, 6, 22);
  [bytes[22], bytes[24], bytes[28]] = [channel, Number(softAp), Number(key !== 0)];
  return bytes;
}

export class Radio {
  readonly device: Device;
  readonly mac: string;
  readonly log: string[] = [];
  private readonly callbacks: number[];

  constructor(
    readonly world = new World(),
    board = loadBoard("leaf-s3-tower"),
  ) {
    this.device = new Device(world, { board, firmware, policy: new Uint8Array() });
    this.mac = macOf(this.device.chip);
    this.device.on("log", ({ text }) => this.log.push(text));
    this.device.setPower(true);
    world.runFor(SECOND);
    this.callbacks = this.log.splice(0)[0].split(" ").map(Number);
  }

  get broken() {
    return this.device.violations.map(({ rule, message }) => `${rule}: ${message}`);
  }

  /** Arrays are passed as pointers, and so is a string, which is an address. */
  call(name: string, ...args: (number | string | ArrayBufferView)[]) {
    const { firmware } = this.device.chip;
    const values = args.map((arg, i) => {
      if (typeof arg === "number") return arg;
      const at = SCRATCH + 64 * i;
      firmware.bytes.set(typeof arg === "string" ? macBytes(arg) : new Uint8Array(arg.buffer), at);
      return at;
    });
    return this.device.chip.importNamed(name)(...(values as never[]));
  }

  upTo(stage: "off" | "initialised" | "started" | "esp-now") {
    if (stage === "off") return this;
    this.call("esp_event_loop_create_default");
    this.call("esp_wifi_init", WIFI_CONFIG);
    if (stage === "initialised") return this;
    this.call("esp_wifi_start");
    if (stage === "started") return this;
    this.call("esp_now_init");
    this.call("esp_now_register_recv_cb", this.callbacks[0]);
    this.call("esp_now_register_send_cb", this.callbacks[1]);
    return this;
  }

  send(mac: string, size = 1) {
    return this.call("esp_now_send", mac, Uint8Array.of(42), size);
  }
}
