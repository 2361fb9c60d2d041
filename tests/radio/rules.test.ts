/** Each call that ESP-IDF's Wi-Fi and ESP-NOW would refuse fails the run, with ESP-IDF's code. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { BROADCAST } from "../../tools/sim/air.js";
import { Priority } from "../../tools/sim/chip/cpu.js";
import { peer, Radio, RATE_6M, WIFI_CONFIG } from "./radio.js";

const OTHER = "02:00:00:00:00:01";
const CODES = {
  OK: 0,
  INVALID_ARG: 0x102,
  INVALID_STATE: 0x103,
  WIFI_NOT_INIT: 0x3001,
  WIFI_NOT_STARTED: 0x3002,
  WIFI_NOT_STOPPED: 0x3003,
  ESPNOW_NOT_INIT: 0x3065,
  ESPNOW_ARG: 0x3066,
  ESPNOW_NO_MEM: 0x3067,
  ESPNOW_FULL: 0x3068,
  ESPNOW_NOT_FOUND: 0x3069,
  ESPNOW_INTERNAL: 0x306a,
  ESPNOW_EXIST: 0x306b,
  ESPNOW_IF: 0x306c,
  ESPNOW_CHAN: 0x306d,
};

type Call = Parameters<Radio["call"]>;
type Rule = [what: string, code: keyof typeof CODES, ...calls: Call[]];

const country = (first: number, count: number) => Uint8Array.of(48, 49, 0, first, count);
const add = (options = {}, mac = OTHER): Call => ["esp_now_add_peer", peer(mac, options)];
const addMany = (count: number, options = {}) =>
  Array.from({ length: count }, (_, i) => add(options, `02:00:00:00:01:${10 + i}`));
const send = (size = 1): Call => ["esp_now_send", OTHER, Uint8Array.of(1), size];
const loop: Call = ["esp_event_loop_create_default"];

/** Every call but the last is fine. */
const RULES: Record<Parameters<Radio["upTo"]>[0], Rule[]> = {
  off: [
    ["no event loop", "OK", ["esp_wifi_init", WIFI_CONFIG]],
    ["a config without its magic", "INVALID_ARG", loop, ["esp_wifi_init", new Uint32Array(2)]],
    ...["deinit", "start", "stop", "set_mode", "set_storage", "set_channel", "get_channel"]
      .concat("set_country", "force_wakeup_acquire", "connectionless_module_set_wake_interval")
      .map((call): Rule => [call, "WIFI_NOT_INIT", [`esp_wifi_${call}`, 1]]),
  ],
  initialised: [
    ["a second init", "INVALID_STATE", ["esp_wifi_init", WIFI_CONFIG]],
    ["an access point", "INVALID_ARG", ["esp_wifi_set_mode", 2], ["esp_wifi_start"]],
    ["a channel", "WIFI_NOT_STARTED", ["esp_wifi_set_channel", 6]],
    ["a forced wake-up", "WIFI_NOT_STARTED", ["esp_wifi_force_wakeup_acquire"]],
    ["a country with channel 15", "INVALID_ARG", ["esp_wifi_set_country", country(1, 15)]],
    ["ESP-NOW", "ESPNOW_INTERNAL", ["esp_now_init"]],
  ],
  started: [
    ["deinit", "WIFI_NOT_STOPPED", ["esp_wifi_deinit"]],
    ["channel 0", "INVALID_ARG", ["esp_wifi_set_channel", 0]],
    [
      "channel 12 by default",
      "INVALID_ARG",
      ["esp_wifi_set_channel", 11],
      ["esp_wifi_set_channel", 12],
    ],
    [
      "a channel past the country's",
      "INVALID_ARG",
      ["esp_wifi_set_country", country(1, 13)],
      ["esp_wifi_set_channel", 13],
      ["esp_wifi_set_channel", 14],
    ],
    ["a release too many", "INVALID_STATE", ["esp_wifi_force_wakeup_release"]],
    ["a stop with a forced wake-up", "OK", ["esp_wifi_force_wakeup_acquire"], ["esp_wifi_stop"]],
    ...["register_recv_cb", "register_send_cb", "set_pmk", "set_wake_window", "add_peer"]
      .concat("del_peer", "set_peer_rate_config", "send")
      .map((call): Rule => [call, "ESPNOW_NOT_INIT", [`esp_now_${call}`, peer(OTHER), 0, 1]]),
  ],
  "esp-now": [
    ["the same peer twice", "ESPNOW_EXIST", add(), add()],
    ["21 peers", "ESPNOW_FULL", ...addMany(21)],
    ["8 encrypted peers", "ESPNOW_FULL", ...addMany(8, { key: 1 })],
    ["an encrypted broadcast", "ESPNOW_ARG", add({ key: 1 }, BROADCAST)],
    ["a peer on channel 15", "ESPNOW_ARG", add({ channel: 15 })],
    ["a rate before its peer", "ESPNOW_ARG", ["esp_now_set_peer_rate_config", OTHER, RATE_6M]],
    [
      "a rate that is not modelled",
      "ESPNOW_ARG",
      add(),
      ["esp_now_set_peer_rate_config", OTHER, Uint32Array.of(2, 0x0c)],
    ],
    ["a send to a stranger", "ESPNOW_NOT_FOUND", send()],
    ["a send to a deleted peer", "ESPNOW_NOT_FOUND", add(), ["esp_now_del_peer", OTHER], send()],
    [
      "a send after a restart",
      "ESPNOW_NOT_FOUND",
      add(),
      ["esp_now_deinit"],
      ["esp_now_init"],
      send(),
    ],
    ["an empty frame", "ESPNOW_ARG", add(), send(0)],
    ["1471 bytes", "ESPNOW_ARG", add(), send(1470), send(1471)],
    ["a peer on another channel", "ESPNOW_CHAN", add({ channel: 6 }), send()],
    ["a peer on another interface", "ESPNOW_IF", add({ softAp: true }), send()],
    ["a send after the stop", "ESPNOW_IF", add(), ["esp_wifi_stop"], send()],
  ],
};

for (const [stage, rules] of Object.entries(RULES)) {
  for (const [what, code, ...calls] of rules) {
    test(`${stage}: ${what}`, () => {
      const radio = new Radio().upTo(stage as keyof typeof RULES);
      for (const call of calls.slice(0, -1)) assert.equal(radio.call(...call), CODES.OK);
      assert.deepEqual(radio.broken, []);
      assert.equal(radio.call(...calls.at(-1)!), CODES[code]);
      assert.equal(radio.broken.length, 1);
    });
  }
}

test("a send from an interrupt", () => {
  const radio = new Radio().upTo("esp-now");
  radio.call(...add());
  radio.device.chip.cpu.priority = Priority.interrupt;
  assert.equal(radio.call(...send()), CODES.ESPNOW_INTERNAL);
  assert.match(radio.broken.join(), /from an interrupt/);
});

test("a full queue and a second event loop are answers, and no breach", () => {
  const radio = new Radio().upTo("esp-now");
  radio.call(...add());
  const results = Array.from({ length: 33 }, () => radio.call(...send()));
  assert.deepEqual(results.slice(31), [CODES.OK, CODES.ESPNOW_NO_MEM]);
  assert.equal(radio.call(...loop), CODES.INVALID_STATE);
  assert.deepEqual(radio.broken, []);
});
