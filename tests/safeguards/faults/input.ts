import { ECO, type Fault, KEYBOARD, PULSER } from "../fault.js";
import { application, redefine, shim, wrongPolicy } from "../sabotage.js";

const BRISK = "0s set idle 2s\n0s set drowsy 4s\n";

const TYPE_AFTER_RADIO_OFF = `${KEYBOARD}${BRISK}
  0s     set channel 6
  1s     tap finger.0.0
  2s     expect tower.presses 1
  6s     expect radio off
  7s     tap finger.1.1 for 20ms
  +300ms expect tower.presses 2`;

/** The call is made for the first start of the radio alone, `times` in all. */
function onlyAtFirst(call: string, times: number) {
  const body = `({ static int calls; calls++ < ${times} ? ${call}(__VA_ARGS__) : ESP_OK; })`;
  return { patches: [redefine(shim("drivers/radio/espnow.c"), `${call}(...) ${body}`)] };
}

export const INPUT: Fault[] = [
  {
    symptom: "ESP-NOW is dead after a Wi-Fi restart",
    scenario: TYPE_AFTER_RADIO_OFF,
    without: onlyAtFirst("esp_wifi_set_channel", 1),
    shows: /^[^\n]*expected tower.presses 2/,
  },
  {
    symptom: "the first send after a restart fails",
    scenario: TYPE_AFTER_RADIO_OFF,
    without: onlyAtFirst("esp_now_add_peer", 2),
    shows: /"rejected-call"\n.*esp_now_.*peer[^]*expected tower.presses 2/,
  },
  {
    symptom: "the first keys after waking are lost",
    scenario: TYPE_AFTER_RADIO_OFF,
    without: {
      patches: [
        redefine(
          application("link.c"),
          "outbox_put(...) (!catnap_radio_ready() || outbox_put(__VA_ARGS__))",
        ),
      ],
    },
    shows: /^[^\n]*expected tower.presses 2/,
  },
  {
    symptom: "the waking key stays down",
    scenario: `${ECO}${BRISK}0s set sleep 6s
      9s     expect chip deep-sleep
      10s    press finger.0.0
      10.9s  expect tower.keys finger.0.0
      +0ms   tower drop 2
      +0ms   release finger.0.0
      +150ms expect tower.keys none`,
    without: {
      patches: [
        redefine(
          application("exchange.c"),
          "pacing_exchange_ended(answered, now) (outbox_acknowledge(outbox_end()), pacing_exchange_ended(true, now))",
        ),
      ],
    },
    shows: /^[^\n]*expected tower.keys none/,
  },
  {
    symptom: "idle fires while a key is held",
    scenario: `${KEYBOARD}${BRISK}1s press finger.0.0\n1s expect state ACTIVE until 10s`,
    without: { patches: [redefine(application("scan.c"), "catnap_record_activity() (void)0")] },
    shows: /state became IDLE/,
  },
  {
    symptom: "a squashed key keeps the LEDs on until the battery dies",
    scenario: `${ECO}${BRISK}0s set sleep 6s\n0s set stuck 3s\n1s press finger.0.0\n12s expect led0 off`,
    without: { patches: [redefine(application("keys.c"), "scan_stuck_at_us(since) INT64_MAX")] },
    shows: /expected led0 off/,
  },
  {
    symptom: "a squashed button blinks until the battery dies",
    scenario: `${PULSER}5s press button\n2m expect status_led blinks 5s until 3m`,
    without: {
      policy: () =>
        wrongPolicy("pulser", {
          file: "sleep-path.ts",
          find: "seconds(60)",
          replace: "seconds(86400)",
        }),
    },
    shows: /expected status_led blinks 5s/,
  },
  {
    symptom: "a trembling stick prevents sleep",
    scenario: `${KEYBOARD}${BRISK}1s mouse 3 0\n2s mouse -3 2\n3s mouse 2 -3\n4.5s expect state DROWSY`,
    without: {
      patches: [
        {
          file: application("stick.c"),
          find: "#define DEAD_ZONE_MV",
          replace: "#define DEAD_ZONE_MV 1 //",
        },
      ],
    },
    shows: /state was ACTIVE/,
  },
  {
    symptom: "after 49 days it stops sleeping",
    scenario: `${KEYBOARD}clock 4294966s\n${BRISK}5s expect state DROWSY`,
    without: {
      patches: [
        redefine(
          shim("runtime/imports.c"),
          "esp_timer_get_time() (esp_timer_get_time() % (1000LL << 32))",
        ),
      ],
    },
    shows: /state was ACTIVE/,
  },
];
