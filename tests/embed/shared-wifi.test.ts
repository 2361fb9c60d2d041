import assert from "node:assert/strict";
import { test } from "node:test";
import "../../tools/extensions/index.js";
import { buildFirmware } from "../../tools/firmware/index.js";
import { loadScenario } from "../../tools/scenario/load.js";
import { runScenario } from "../../tools/scenario/run.js";

/** An application that does as docs/firmware.md says, on an access point's channel 6. */
const APPLICATION = `#include "esp_event.h"
#include "esp_wifi.h"
#include "nvs_flash.h"
#include "catnap.h"

static void start_wifi(void) {
  ESP_ERROR_CHECK(esp_wifi_start());
  ESP_ERROR_CHECK(esp_wifi_set_channel(6, WIFI_SECOND_CHAN_NONE));
}

static bool stop_wifi(catnap_sleep_plan_t *plan) {
  (void)plan;
  return esp_wifi_stop() == ESP_OK;
}

void app_main(void) {
  static const catnap_hooks_t hooks = {.before_sleep = stop_wifi, .sleep_refused = start_wifi};
  const wifi_init_config_t config = WIFI_INIT_CONFIG_DEFAULT();
  ESP_ERROR_CHECK(catnap_init());
  ESP_ERROR_CHECK(nvs_flash_init());
  ESP_ERROR_CHECK(esp_event_loop_create_default());
  ESP_ERROR_CHECK(esp_wifi_init(&config));
  ESP_ERROR_CHECK(esp_wifi_set_mode(WIFI_MODE_STA));
  start_wifi();
  ESP_ERROR_CHECK(catnap_add_hooks(&hooks));
  ESP_ERROR_CHECK(catnap_start());
}`;

const firmware = await buildFirmware("esp32c6", {
  application: { "main.c": APPLICATION },
  patches: [
    {
      file: "host-c/catnap/src/base/options.h",
      find: "#if CONFIG_CATNAP_SHARED_WIFI",
      replace: "#if 1",
    },
  ],
});

async function play(steps) {
  const text = Buffer.from(`board xiao-c6-sensor\n${steps.join("\n")}`);
  const { result } = runScenario(await loadScenario("shared", {}, text), firmware);
  assert.deepEqual(result.failures, []);
}

test("a policy reports over the application's Wi-Fi, sleeps, and does so again", () =>
  play([
    "0s set channel 6",
    "2s expect tower.frames 1",
    "5s expect chip deep-sleep until 5m",
    "5m10s expect tower.frames 2",
    "+0s expect boots 2",
  ]));

test("the channel is the application's, whatever the policy's setting", () =>
  play(["0s set channel 1", "0s expect tower.frames 0 until 1m", "1m expect chip deep-sleep"]));
