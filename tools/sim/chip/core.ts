/** What every peripheral may use. It knows no peripheral. */
import type { Board } from "../../board/board.js";
import { type Figures, figuresOf } from "../../board/currents.js";
import { CHIPS, type Chip as ChipFacts } from "../../chips/index.js";
import type { Agenda } from "../agenda.js";
import { Meter } from "../energy/meter.js";
import { Events, type SignalValue, type Violation } from "../events.js";
import type { World } from "../world.js";
import type { Firmware, Instance } from "./firmware.js";

export interface DeviceOptions {
  board: Board;
  firmware: Firmware;
  /** The image of the built-in policy. */
  policy: Uint8Array;
  /** The public key that pushes must be signed for. The default is the simulation's own. */
  ownerKey?: Uint8Array;
  /** Where the first boot's clock starts. */
  clockUs?: number;
  /** Keeps the current over time, for `energy().profile`. */
  profile?: boolean;
  /** Called before each ESP-IDF call, except the idle task's. An input given here interrupts there. */
  beforeCall?: (name: string) => void;
}

const MAX_VIOLATIONS = 100;

export abstract class Core {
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
  readonly meter: Meter;
  /** It is linked against the peripherals, so a peripheral's constructor cannot use it yet. */
  abstract readonly firmware: Instance;

  constructor(
    readonly world: World,
    readonly options: DeviceOptions,
  ) {
    const { board, firmware } = options;
    if (firmware.chip !== board.chip) throw new Error(`${board.name} needs ${board.chip} firmware`);
    this.index = world.nextDeviceIndex();
    this.agenda = world.agenda;
    this.board = board;
    this.facts = CHIPS[board.chip];
    this.currents = figuresOf(board);
    world.add(this);
    this.meter = world.add(new Meter(world.agenda, board, options.profile ?? false));
  }

  get now(): number {
    return this.agenda.now;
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

  /** Fails the run as `reject` does, but lets the call go on. Returns `code`, for the import. */
  reportCall(call: string, why: string, code = 0): number {
    this.violate("rejected-call", `${call}: ${why}`);
    return code;
  }
}
