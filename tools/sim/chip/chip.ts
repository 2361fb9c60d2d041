/** One chip on its board: builds the peripherals, and links the firmware against them. */
import { encodeBoard } from "../../board/encode.js";
import { SIMULATION_KEY } from "../owner.js";
import type { World } from "../world.js";
import { Adc } from "./adc.js";
import { Application } from "./application.js";
import { Contacts } from "./contacts.js";
import { Core, type DeviceOptions } from "./core.js";
import { Cpu } from "./cpu.js";
import { EspTimer } from "./esp-timer.js";
import { EspNow } from "./espnow.js";
import { Instance } from "./firmware.js";
import { Flash } from "./flash.js";
import { Gpio } from "./gpio.js";
import { GpioInterrupts } from "./gpio-interrupts.js";
import { Identity } from "./identity.js";
import { Ledc } from "./ledc.js";
import { Locks } from "./locks.js";
import { Log } from "./log.js";
import { Nvs } from "./nvs.js";
import { Outputs } from "./outputs.js";
import { Pads } from "./pads.js";
import { ESP_OK, type Imports, type Peripheral, Rejection } from "./peripheral.js";
import { Pixels } from "./pixels.js";
import { Pm } from "./pm.js";
import { Psa } from "./psa.js";
import { Receiver } from "./receiver.js";
import { Rmt } from "./rmt.js";
import { Sleep } from "./sleep.js";
import { System } from "./system.js";
import { Tasks } from "./tasks.js";
import { Usb } from "./usb.js";
import { UsbSerial } from "./usb-serial.js";
import { WakeSources } from "./wake-sources.js";
import { Watchdog } from "./watchdog.js";
import { Wifi } from "./wifi.js";

/** Every scan of a keyboard makes these, so for speed nothing wraps them. They cannot use `reject`. */
const SCAN_CALLS = ["gpio_set_level", "gpio_intr_enable", "gpio_intr_disable", "esp_rom_delay_us"];

export class Chip extends Core {
  readonly peripherals: Peripheral[] = [];
  readonly cpu: Cpu;
  readonly timer: EspTimer;
  readonly system: System;
  readonly pm: Pm;
  readonly pads: Pads;
  readonly contacts: Contacts;
  readonly adc: Adc;
  readonly sleep: Sleep;
  readonly usb: Usb;
  readonly application: Application;
  readonly firmware: Instance;

  /**
   * A peripheral uses only those that are built before it. Listeners are called in this order too,
   * and of two interrupts that are ready at once, the one that was built first runs first.
   */
  constructor(world: World, options: DeviceOptions) {
    super(world, options);
    const cpu = (this.cpu = this.add(new Cpu(this)));
    const tasks = this.add(new Tasks(this, cpu));
    const timer = (this.timer = this.add(new EspTimer(this, cpu)));
    const system = (this.system = this.add(new System(this, cpu, timer)));
    this.add(new Watchdog(this, cpu, system));

    const locks = this.add(new Locks(this));
    const wakeSources = this.add(new WakeSources(this));
    const pm = (this.pm = this.add(new Pm(this, cpu, system, locks, wakeSources)));

    const pads = (this.pads = this.add(new Pads(this, system, pm)));
    const interrupts = this.add(new GpioInterrupts(this, cpu, pm, wakeSources, pads));
    this.contacts = this.add(new Contacts(this, pads));
    const outputs = this.add(new Outputs(this, cpu, pm, pads));
    this.add(new Gpio(this, cpu, pads, interrupts, outputs));
    this.add(new Ledc(this, pm, pads));
    const pixels = this.add(new Pixels(this, system, pads));
    const adc = (this.adc = this.add(new Adc(this, pm, pads)));
    this.sleep = this.add(new Sleep(this, cpu, system, pm, wakeSources, pads, outputs, adc));

    const usb = (this.usb = this.add(new Usb(this, cpu, system, pm, pads)));
    this.add(new Log(this, cpu, system, usb));
    this.application = this.add(new Application(this, cpu, system));
    this.add(new Rmt(this, cpu, pm, pads, pixels));

    const flash = this.add(new Flash(this, cpu, system));
    this.add(new Nvs(this, flash));
    this.add(new UsbSerial(this, cpu, tasks, timer, usb));
    this.add(new Psa(this, cpu));

    const receiver = this.add(new Receiver(this, timer, pm, pads));
    const wifi = this.add(new Wifi(this, cpu, receiver));
    this.add(new EspNow(this, cpu, wifi, receiver));
    this.add(new Identity(this));

    system.onHalt.push((why) => this.peripherals.forEach((peripheral) => peripheral.halt?.(why)));
    const { board, firmware, policy, ownerKey = SIMULATION_KEY.publicKey } = options;
    const embedded = { board: encodeBoard(board), policy, ownerKey };
    this.firmware = new Instance(firmware, this.link(firmware.module), embedded);
    cpu.words = this.firmware.shared.words;
    world.addSaver(this.firmware);
    pads.refreshAll();
  }

  find<Kind extends Peripheral>(kind: abstract new (...args: never[]) => Kind): Kind {
    const found = this.peripherals.find((part): part is Kind => part instanceof kind);
    if (found === undefined) throw new Error(`the chip has no ${kind.name}`);
    return found;
  }

  private add<Kind extends Peripheral>(peripheral: Kind): Kind {
    this.peripherals.push(peripheral);
    return this.world.add(peripheral);
  }

  private link(module: WebAssembly.Module): WebAssembly.Imports {
    const linked: WebAssembly.Imports = {};
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      (linked[from] ??= {})[name] = this.importNamed(name);
    }
    return linked;
  }

  /** A function as the firmware calls it. A rejection becomes a violation and an error code. */
  importNamed(name: string): Imports[string] {
    const call =
      this.peripherals.find(({ imports }) => imports?.[name])?.imports?.[name] ??
      (() => this.cpu.abort(`${name} is not modelled`));
    const isWatched = this.options.beforeCall !== undefined;
    if (name.startsWith("sim_") || (!isWatched && SCAN_CALLS.includes(name))) return call;
    return (...args) => {
      if (isWatched) this.cpu.announce(name);
      try {
        return call(...args) ?? ESP_OK;
      } catch (error) {
        if (!(error instanceof Rejection)) throw error;
        return this.reportCall(name, error.message, error.code);
      }
    };
  }
}
