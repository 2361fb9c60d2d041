// The board's pins, by role. The board file holds their numbers, polarities and limits.
import { Handle, handle, SILENT, Source } from "./event";
import { analog_start, declare_role, input_read, output_set, pixel_set } from "./host/catnap";
import { EventKind, RoleKind } from "./host/constants";
import { anyFrom, fromSource, Trigger } from "./trigger";

function role(name: string, kind: RoleKind): i32 {
  return declare_role(changetype<usize>(name), name.length, kind);
}

/** The policy is for boards with this key matrix or wheel, and any other board refuses it. */
export function needsKeys(name: string): void {
  role(name, RoleKind.Sense);
}

/** A digital input. Every edge raises an event; one that is active at the start raises none. */
@unmanaged
export class Input extends Source {
  static named(name: string): Input {
    return handle<Input>(EventKind.Input, role(name, RoleKind.Input));
  }

  get isActive(): boolean {
    return input_read(this.index) != 0;
  }

  /** An edge in either direction, bounce included. A Button's events are debounced. */
  get changed(): Trigger {
    return anyFrom(this);
  }

  get activated(): Trigger {
    return fromSource(this, 1);
  }

  get deactivated(): Trigger {
    return fromSource(this, 0);
  }

  /** For `DeepSleep.request`: wake when it is active. Join several with `|`. */
  get wake(): i32 {
    return 1 << this.index;
  }
}

/** A load: one side of a motor's bridge, an LED. */
@unmanaged
export class Output extends Handle {
  static named(name: string): Output {
    return handle<Output>(SILENT, role(name, RoleKind.Output));
  }

  /** Without PWM, any duty above 0 is on. */
  set(percent: i32): void {
    output_set(this.index, percent);
  }

  on(): void {
    this.set(100);
  }

  off(): void {
    this.set(0);
  }
}

/** 0xRRGGBB. */
export type Colour = i32;

/** Each channel is from 0 to 255. */
export function rgb(red: i32, green: i32, blue: i32): Colour {
  return (red << 16) | (green << 8) | blue;
}

/** A WS2812. The host switches its supply off while every pixel is dark. */
@unmanaged
export class Pixel extends Handle {
  static named(name: string): Pixel {
    return handle<Pixel>(SILENT, role(name, RoleKind.Pixel));
  }

  set(colour: Colour): void {
    pixel_set(this.index, colour);
  }

  off(): void {
    this.set(0);
  }
}

/** A voltage. */
@unmanaged
export class Analog extends Source {
  static named(name: string): Analog {
    return handle<Analog>(EventKind.Analog, role(name, RoleKind.Analog));
  }

  /** An event follows once its supply is steady: millivolts ahead of the divider, or 0. */
  measure(): void {
    analog_start(this.index);
  }

  /** The reading is in `Event.current.value`. */
  get measured(): Trigger {
    return anyFrom(this);
  }
}
