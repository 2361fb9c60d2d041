import { expect, type Probe } from "../probe.js";

export const DRIVER_CALLS = `
static void start_pwm(ledc_clk_cfg_t clock, ledc_sleep_mode_t mode)
{
    ledc_timer_config(&(ledc_timer_config_t){.duty_resolution = 10, .freq_hz = 10000, .clk_cfg = clock});
    ledc_channel_config(&(ledc_channel_config_t){.gpio_num = MOTOR_A, .duty = 256, .sleep_mode = mode});
}
static rmt_channel_handle_t channel;
static rmt_encoder_handle_t encoder;
static void open_pixel(int long_ticks)
{
    rmt_new_tx_channel(&(rmt_tx_channel_config_t){.gpio_num = PIXEL, .clk_src = RMT_CLK_SRC_DEFAULT,
        .resolution_hz = 10000000, .mem_block_symbols = 48, .trans_queue_depth = 1}, &channel);
    rmt_new_bytes_encoder(&(rmt_bytes_encoder_config_t){.bit0 = {{3, 1, 9, 0}},
        .bit1 = {{long_ticks, 1, 3, 0}}, .flags.msb_first = 1}, &encoder);
    rmt_enable(channel);
}
static void send_pixel(uint8_t red, uint8_t green, uint8_t blue)
{
    rmt_transmit(channel, encoder, (uint8_t[]){green, red, blue}, 3, &(rmt_transmit_config_t){0});
    rmt_tx_wait_all_done(channel, 50);
}
static int battery_mv(void)
{
    static adc_oneshot_unit_handle_t unit;
    adc_unit_t id;
    adc_channel_t input;
    adc_cali_handle_t calibration;
    int raw_value = 0, mv = 0;
    adc_oneshot_io_to_channel(BATTERY, &id, &input);
    if (!unit) adc_oneshot_new_unit(&(adc_oneshot_unit_init_cfg_t){.unit_id = id}, &unit);
    adc_oneshot_config_channel(unit, input, &(adc_oneshot_chan_cfg_t){.atten = ADC_ATTEN_DB_12});
    adc_cali_create_scheme_curve_fitting(&(adc_cali_curve_fitting_config_t){.atten = ADC_ATTEN_DB_12}, &calibration);
    adc_oneshot_read(unit, input, &raw_value);
    adc_cali_raw_to_voltage(calibration, raw_value, &mv);
    return mv;
}
static const esp_partition_t *slot(void) { return esp_partition_find_first(0x40, 0, "policy_a"); }
static void start_radio(void)
{
    esp_event_loop_create_default();
    esp_wifi_init(&(wifi_init_config_t)WIFI_INIT_CONFIG_DEFAULT());
    esp_wifi_set_mode(WIFI_MODE_STA);
    esp_wifi_start();
}
`;

const FEED_PIXEL = `output(SUPPLY, 1); esp_rom_delay_us(300);`;
const PIXEL = ["supply", "pixel"] satisfies Probe["parts"];
const ADD_PEER = `esp_now_peer_info_t peer = {.peer_addr = {2}}; esp_now_init(); esp_now_add_peer(&peer);`;

export const DRIVERS: Probe[] = [
  {
    name: "a duty shows once it is updated, and a stop parks the pad",
    parts: ["motor_a"],
    boot: `start_pwm(LEDC_USE_XTAL_CLK, 0); ledc_set_duty(0, 0, 666); esp_timer_start_periodic(timer, 10 * MS);`,
    later: `if (++count == 1) ledc_update_duty(0, 0); else ledc_stop(0, 0, 0);`,
    drive: (device) => [25, 65, 0].forEach((duty) => expect(device, 9, "motor_a", duty)),
  },
  {
    name: "light sleep stops PWM",
    parts: ["motor_a"],
    boot: `start_pwm(LEDC_USE_XTAL_CLK, 0); gpio_sleep_sel_dis(MOTOR_A); light_sleep(true);`,
    breaks: ["pwm-disturbed"],
    message: /light sleep stopped/,
  },
  {
    name: "unless it is kept alive",
    parts: ["motor_a"],
    boot: `start_pwm(LEDC_USE_RC_FAST_CLK, LEDC_SLEEP_MODE_KEEP_ALIVE); light_sleep(true);`,
    drive: (device) => expect(device, 100, "motor_a", 25),
  },
  ...["light_sleep(false); start_pwm(4, 0);", "start_pwm(4, 0); light_sleep(false);"].map(
    (boot, late) => ({
      name: `scaling that is turned on ${late ? "later" : "first"} shifts PWM on the 80 MHz clock`,
      parts: ["motor_a" as const],
      boot,
      breaks: ["pwm-disturbed"],
      message: /frequency scaling/,
    }),
  ),
  {
    name: "25 kHz has no room for 11 bits of the crystal",
    boot: `SAY(ledc_find_suitable_duty_resolution(40000000, 25000));
      ledc_timer_config(&(ledc_timer_config_t){.duty_resolution = 11, .freq_hz = 25000, .clk_cfg = LEDC_USE_XTAL_CLK});`,
    says: [10],
    breaks: ["rejected-call"],
  },
  {
    name: "a pixel shows its frame, and forgets it with its supply",
    parts: PIXEL,
    boot: `${FEED_PIXEL} open_pixel(9); send_pixel(0x12, 0x34, 0x56); LATER(10 * MS);`,
    later: `gpio_set_level(SUPPLY, 0); gpio_set_level(SUPPLY, 1);`,
    drive: (device) => ["#123456", "#000000"].forEach((rgb) => expect(device, 9, "pixel", rgb)),
  },
  ...Object.entries({
    "before their supply settled": `output(SUPPLY, 1); open_pixel(9); send_pixel(1, 1, 1);`,
    "before the last one had latched": `${FEED_PIXEL} open_pixel(9); send_pixel(1, 1, 1); send_pixel(2, 2, 2);`,
    "wrong bit timing": `${FEED_PIXEL} open_pixel(5); send_pixel(1, 1, 1);`,
    "cut short": `${FEED_PIXEL} open_pixel(9);
      rmt_transmit(channel, encoder, "abc", 3, &(rmt_transmit_config_t){0}); rmt_disable(channel);`,
  }).map(([flaw, boot]) => ({
    name: `a frame for the pixels: ${flaw}`,
    parts: PIXEL,
    boot,
    breaks: ["pixel-frame"],
    message: new RegExp(flaw),
  })),
  {
    name: "a switched source reads 0 while off, and low until it has settled",
    parts: ["supply", "battery"],
    boot: `output(SUPPLY, 0); SAY(battery_mv()); gpio_set_level(SUPPLY, 1);
      for (int i = 0; i < 2; i++) { esp_rom_delay_us(500); SAY(battery_mv()); }`,
    says: [0, 975, 1950],
  },
  {
    name: "flash must be erased before it is written",
    boot: `uint8_t byte; esp_partition_write(slot(), 0, "\\x0f", 1); esp_partition_write(slot(), 0, "\\x3c", 1);
      esp_partition_read(slot(), 0, &byte, 1); SAY(byte);`,
    says: [0x0c],
    breaks: ["flash-not-erased"],
  },
  {
    name: "an erase is of whole sectors",
    boot: `esp_partition_erase_range(slot(), 0, 100);`,
    breaks: ["rejected-call"],
  },
  {
    name: "a motor on during a write to NVS",
    parts: ["motor_a"],
    boot: `nvs_handle_t nvs; nvs_flash_init(); nvs_open("a", NVS_READWRITE, &nvs);
      output(MOTOR_A, 1); nvs_set_i32(nvs, "key", 1);`,
    breaks: ["motor-in-flash-write"],
  },
  {
    name: "a key of NVS holds 15 characters",
    boot: `nvs_handle_t nvs; nvs_flash_init(); nvs_open("a", NVS_READWRITE, &nvs);
      SAY(nvs_set_i32(nvs, "fifteen_letters", 1)); nvs_set_i32(nvs, "sixteen_letters_", 1);`,
    says: [0],
    breaks: ["rejected-call"],
  },
  {
    name: "Wi-Fi forgets its channel when it stops",
    boot: `uint8_t primary; wifi_second_chan_t second; start_radio(); esp_wifi_set_channel(6, 0);
      for (int i = 0; i < 2; i++) {
          esp_wifi_get_channel(&primary, &second); SAY(primary); esp_wifi_stop(); esp_wifi_start();
      }`,
    says: [6, 1],
  },
  {
    name: "ESP-NOW forgets its peers when it is deinitialised",
    boot: `start_radio(); ${ADD_PEER} SAY(esp_now_send(peer.peer_addr, peer.lmk, 1));
      esp_now_deinit(); esp_now_init(); SAY(esp_now_send(peer.peer_addr, peer.lmk, 1));`,
    says: [0, 0x3069],
    breaks: ["rejected-call"],
  },
  {
    name: "ESP-NOW needs Wi-Fi",
    boot: `esp_now_init();`,
    breaks: ["rejected-call"],
  },
  {
    name: "Wi-Fi stopped with a forced wake-up held",
    boot: `start_radio(); esp_wifi_force_wakeup_acquire(); esp_wifi_stop();`,
    breaks: ["radio-reference"],
  },
];
