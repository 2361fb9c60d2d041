import { handle, Source } from "./event";
import { declare_setting, setting_get, settings_clear } from "./host/catnap";
import { EventKind, Unit } from "./host/constants";
import { Duration, hours, seconds } from "./time";
import { anyFrom, Trigger } from "./trigger";

/** A number that the owner can change. The host keeps it in flash and within its range. */
@unmanaged
export class Setting extends Source {
  /** A duration from 1 s to 24 h. */
  static timeout(name: string, initial: Duration): Setting {
    return Setting.duration(name, initial, seconds(1), hours(24));
  }

  static duration(name: string, initial: Duration, min: Duration, max: Duration): Setting {
    return declared(name, initial, min, max, Unit.Milliseconds);
  }

  static percent(name: string, initial: i32, min: i32 = 0, max: i32 = 100): Setting {
    return declared(name, initial, min, max, Unit.Percent);
  }

  static millivolts(name: string, initial: i32, min: i32, max: i32): Setting {
    return declared(name, initial, min, max, Unit.Millivolts);
  }

  static count(name: string, initial: i32, min: i32, max: i32): Setting {
    return declared(name, initial, min, max, Unit.Count);
  }

  /** Puts every setting back to its default. */
  static clearAll(): void {
    settings_clear();
  }

  get changed(): Trigger {
    return anyFrom(this);
  }

  get value(): i32 {
    return setting_get(this.index);
  }
}

function declared(name: string, initial: i32, min: i32, max: i32, unit: Unit): Setting {
  const index = declare_setting(changetype<usize>(name), name.length, initial, min, max, unit);
  return handle<Setting>(EventKind.Setting, index);
}
