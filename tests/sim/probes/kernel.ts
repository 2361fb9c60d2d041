import { press, type Probe } from "../probe.js";

const START_TASK = `xTaskCreatePinnedToCore(task, "task", 4096, 0, 5, &handle, 0);`;
const EACH_WAKE = `uint32_t bits; while (xTaskNotifyWait(0, ~0u, &bits, portMAX_DELAY))`;

export const KERNEL: Probe[] = [
  {
    name: "a higher task runs inside the call that wakes it",
    boot: `${START_TASK} SAY(1); xTaskNotify(handle, 2, eSetBits); SAY(3);`,
    task: `${EACH_WAKE} SAY(bits);`,
    says: [1, 2, 3],
  },
  {
    name: "a lower one runs afterwards, with every bit that was set",
    boot: `${START_TASK} LATER(MS);`,
    later: `xTaskNotify(handle, 2, eSetBits); xTaskNotify(handle, 4, eSetBits); SAY(1);`,
    task: `${EACH_WAKE} SAY(bits);`,
    says: [1, 6],
  },
  {
    name: "a timer runs on time during a blocking call",
    boot: `LATER(10 * MS); start_radio(); SAY(0);`,
    later: `SAY(ELAPSED);`,
    says: [10_000, 0],
  },
  {
    name: "an erase holds up timers and interrupts",
    parts: ["button"],
    boot: `input(BUTTON); gpio_install_isr_service(0); gpio_isr_handler_add(BUTTON, on_pin, 0);
      gpio_set_intr_type(BUTTON, GPIO_INTR_NEGEDGE); LATER(MS);
      esp_partition_erase_range(slot(), 0, 4096);`,
    interrupt: `count = ELAPSED;`,
    later: `SAY(count); SAY(ELAPSED);`,
    drive: (device) => press(device, 5),
    says: [70_000, 70_000],
  },
  {
    name: "a periodic timer makes up for the periods that it missed",
    boot: `esp_timer_start_periodic(timer, 20 * MS); esp_partition_erase_range(slot(), 0, 4096);`,
    later: `SAY(ELAPSED / MS); if (++count == 4) esp_timer_stop(timer);`,
    says: [70, 70, 70, 80],
  },
  {
    name: "a timer is exact across light sleep",
    boot: `light_sleep(true); LATER(777777);`,
    later: `SAY(ELAPSED);`,
    says: [777_777],
  },
  {
    name: "a timer that is running cannot be started",
    boot: `LATER(MS); SAY(LATER(MS));`,
    says: [0x103],
    breaks: ["rejected-call"],
  },
  {
    name: "stopping one that is not running is an answer",
    boot: `SAY(esp_timer_stop(timer)); SAY(esp_timer_is_active(timer)); LATER(MS);
      SAY(esp_timer_is_active(timer)); SAY(esp_timer_stop(timer));`,
    later: `SAY(9);`,
    says: [0x103, 0, 1, 0],
  },
  {
    name: "an interrupt must notify with the call for interrupts",
    parts: ["button"],
    boot: `${START_TASK} input(BUTTON); gpio_install_isr_service(0);
      gpio_isr_handler_add(BUTTON, on_pin, 0); gpio_set_intr_type(BUTTON, GPIO_INTR_NEGEDGE);`,
    interrupt: `if (xPortInIsrContext()) xTaskNotify(handle, 1, eSetBits);`,
    task: `${EACH_WAKE} {}`,
    drive: (device) => press(device, 5),
    breaks: ["rejected-call"],
  },
  {
    name: "a task that returns",
    boot: START_TASK,
    reboot: `SAY(esp_reset_reason() == ESP_RST_PANIC);`,
    says: [1],
    breaks: ["panic"],
  },
  { name: "a trap", boot: `__builtin_trap();`, breaks: ["panic"], message: /crashed/ },
  {
    name: "a failed ESP_ERROR_CHECK",
    boot: `ESP_ERROR_CHECK(ESP_FAIL);`,
    breaks: ["panic"],
    message: /ESP_ERROR_CHECK/,
  },
  {
    name: "a call that the model lacks",
    // The attribute gets the call past the linker, which refuses an unknown symbol.
    boot: `__attribute__((import_name("esp_light_sleep_start"))) void esp_light_sleep_start(void);
      esp_light_sleep_start();`,
    breaks: ["panic"],
    message: /esp_light_sleep_start is not modelled/,
  },
  {
    name: "a busy wait starves the idle task",
    boot: `esp_rom_delay_us(7000 * MS);`,
    reboot: `SAY(esp_reset_reason() == ESP_RST_TASK_WDT);`,
    drive: (device) => device.world.runFor(7_000_000),
    says: [1],
    breaks: ["task-watchdog"],
    message: /IDLE/,
  },
  {
    name: "a user of the watchdog that is not fed",
    boot: `esp_task_wdt_user_handle_t user; esp_task_wdt_add_user("late", &user);`,
    drive: (device) => device.world.runFor(6_000_000),
    breaks: ["task-watchdog"],
    message: /late/,
  },
  {
    name: "a timer that never lets the CPU idle",
    boot: `LATER(0);`,
    later: `LATER(0);`,
    breaks: ["task-watchdog"],
    message: /never idle/,
  },
  {
    name: "start-up may allocate",
    boot: `void *volatile block = malloc(10); SAY(block != 0);`,
    says: [1],
  },
  {
    name: "nothing later may",
    boot: `LATER(MS);`,
    later: `void *volatile block = malloc(10);`,
    breaks: ["allocation"],
  },
];
