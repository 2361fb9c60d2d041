/** One chip on its board: the peripherals, and what they share. */
import type { Board } from "../../board/board.js";
import { CHIPS, type Chip as ChipFacts } from "../../chips/index.js";
import { type Figures, figuresOf } from "../../board/currents.js";
import { encodeBoard } from "../../board/encode.js";
import { SIMULATION_SIGNER } from "../../link/signer.js";
import type { Agenda } from "../agenda.js";
import { Meter } from "../energy/meter.js";
import { Events, type SignalValue, type Violation } from "../events.js";
import type { World } from "../world.js";
import { Adc } from "./adc.js";
import { Application } from "./application.js";
import { Contacts } from "./contacts.js";
import { Cpu } from "./cpu.js";
import { EspTimer } from "./esp-timer.js";
import { type Firmware, Instance } from "./firmware.js";
import { Gpio } from "./gpio.js";
import { GpioInterrupts } from "./gpio-interrupts.js";
import { Ledc } from "./ledc.js";
import { Locks } from "./locks.js";
import { Log } from "./log.js";
import { Outputs } from "./outputs.js";
import { Pads } from "./pads.js";
import type { Imports, Peripheral } from "./peripheral.js";
import { Pixels } from "./pixels.js";
import { Pm } from "./pm.js";
import { radioPeripherals } from "./radio-peripherals.js";
import { Rmt } from "./rmt.js";
import { Sleep } from "./sleep.js";
import { storagePeripherals } from "./storage-peripherals.js";
import { System } from "./system.js";
import { Tasks } from "./tasks.js";
import { Usb } from "./usb.js";
import { WakeSources } from "./wake-sources.js";
import { Watchdog } from "./watchdog.js";

export interface DeviceOptions {
  board: Board;
  firmware: Firmware;
  /** The image of the built-in policy. */
  policy: Uint8Array;
  /** The public key that pushes must be signed for. The simulation's own unless given. */
  ownerKey?: Uint8Array;
  /** Where the first boot's clock starts. */
  clockUs?: number;
  /** Keeps the current over time, for `energy().profile`. */
  profile?: boolean;
  /** Called ahead of each ESP-IDF call but the idle task's. An input given here interrupts there. */
  beforeCall?: (name: string) => void;
}

const MAX_VIOLATIONS = 100;

export class Chip {
  state = {
    signals: { radio: "off" } as Record<string, SignalValue>,
    violations: [] as Violation[],
  };
  /** Counts the world's devices from 0. */
  readonly index: number;
  readonly agenda: Agenda;
  readonly board: Board;
  readonly facts: ChipFacts;
  /** In mA. */
  readonly currents: Figures;
  readonly events = new Events();
  readonly peripherals: Peripheral[] = [];
  readonly meter: Meter;
  readonly cpu: Cpu;
  readonly locks: Locks;
  readonly pm: Pm;
  readonly tasks: Tasks;
  readonly timer: EspTimer;
  readonly pads: Pads;
  readonly gpio: Gpio;
  readonly interrupts: GpioInterrupts;
  readonly contacts: Contacts;
  readonly outputs: Outputs;
  readonly ledc: Ledc;
  readonly pixels: Pixels;
  readonly adc: Adc;
  readonly usb: Usb;
  readonly log: Log;
  readonly wakeSources: WakeSources;
  readonly sleep: Sleep;
  readonly watchdog: Watchdog;
  readonly system: System;
  readonly application: Application;
  /** Made last: a peripheral's constructor may not use it. */
  readonly firmware: Instance;

  constructor(
    readonly world: World,
    readonly options: DeviceOptions,
  ) {
    const { board, firmware, policy, ownerKey = SIMULATION_SIGNER.publicKey } = options;
    if (firmware.chip !== board.chip) throw new Error(`${board.name} needs ${board.chip} firmware`);
    this.index = world.nextDeviceIndex();
    this.agenda = world.agenda;
    this.board = board;
    this.facts = CHIPS[board.chip];
    this.currents = figuresOf(board);
    world.add(this);

    this.meter = world.add(new Meter(world.agenda, board, options.profile ?? false));
    this.cpu = this.add(new Cpu(this));
    this.locks = this.add(new Locks(this));
    this.pm = this.add(new Pm(this));
    this.tasks = this.add(new Tasks(this));
    this.timer = this.add(new EspTimer(this));
    this.pads = this.add(new Pads(this));
    this.interrupts = this.add(new GpioInterrupts(this));
    this.contacts = this.add(new Contacts(this));
    this.outputs = this.add(new Outputs(this));
    this.ledc = this.add(new Ledc(this));
    this.pixels = this.add(new Pixels(this));
    this.adc = this.add(new Adc(this));
    this.usb = this.add(new Usb(this));
    this.log = this.add(new Log(this));
    this.wakeSources = this.add(new WakeSources(this));
    this.sleep = this.add(new Sleep(this));
    this.watchdog = this.add(new Watchdog(this));
    this.system = this.add(new System(this));
    this.application = this.add(new Application(this));
    this.gpio = this.add(new Gpio(this));
    this.add(new Rmt(this));
    for (const peripheral of storagePeripherals(this)) this.add(peripheral);
    for (const peripheral of radioPeripherals(this)) this.add(peripheral);

    const embedded = { board: encodeBoard(board), policy, ownerKey };
    this.firmware = new Instance(firmware, this.link(firmware.module), embedded);
    this.cpu.attach(this.firmware.shared);
    world.addSaver(this.firmware);
    this.pads.refreshAll();
  }

  get now(): number {
    return this.agenda.now;
  }

  find<Kind extends Peripheral>(kind: abstract new (...args: never[]) => Kind): Kind {
    const found = this.peripherals.find((part): part is Kind => part instanceof kind);
    if (found === undefined) throw new Error(`the chip has no ${kind.name} yet`);
    return found;
  }

  signal(name: string, value: SignalValue): void {
    if (this.state.signals[name] === value) return;
    this.state.signals[name] = value;
    this.events.emit("signal", name, value);
  }

  /** Fails the run. The firmware goes on, so that what follows can be seen. */
  violate(rule: string, message: string): void {
    if (this.state.violations.length === MAX_VIOLATIONS) return;
    const violation = { at: this.now, rule, message };
    this.state.violations.push(violation);
    this.events.emit("violation", violation);
  }

  /** For a call that ESP-IDF would reject: fails the run, and returns `code` for the import. */
  reject(code: number, call: string, why: string): number {
    this.violate("rejected-call", `${call}: ${why}`);
    return code;
  }

  private add<Kind extends Peripheral>(peripheral: Kind): Kind {
    this.peripherals.push(peripheral);
    return this.world.add(peripheral);
  }

  private link(module: WebAssembly.Module): WebAssembly.Imports {
    const modelled = Object.assign({}, ...this.peripherals.map((p) => p.imports)) as Imports;
    const linked: WebAssembly.Imports = {};
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      const call = modelled[name] ?? (() => this.system.abort(`${name} is not modelled`));
      (linked[from] ??= {})[name] = this.watched(name, call);
    }
    return linked;
  }

  private watched(name: string, call: Imports[string]): Imports[string] {
    if (this.options.beforeCall === undefined || name.startsWith("sim_")) return call;
    return (...args) => {
      this.cpu.announce(name);
      return call(...args);
    };
  }
}
