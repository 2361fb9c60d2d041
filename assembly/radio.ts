import { radio_read, radio_send, radio_set } from "./host/catnap";
import { EventKind, MAX_CHANNEL, MAX_POLICY_FRAME_BYTES, RadioMode } from "./host/constants";
import { Setting } from "./settings";
import { anyOfKind, ofKind, Trigger } from "./trigger";

/** A frame is an object whose fields are whole numbers or bools. */
export function frameBytes<T>(): i32 {
  if (!isReference<T>() || isArrayLike<T>() || isString<T>()) {
    ERROR("a frame is an object whose fields are numbers. Declare a class for it");
  } else if (offsetof<T>() > (MAX_POLICY_FRAME_BYTES as usize)) {
    ERROR("a frame has at most 64 bytes. Send it in parts");
  } else return offsetof<T>() as i32;
  return 0;
}

/** ESP-NOW, to and from the paired peer. */
export class Radio {
  /** The usual `channel` setting: 1 unless changed, up to 13. */
  static channelSetting(): Setting {
    return Setting.count("channel", 1, 1, MAX_CHANNEL);
  }

  /** A Radio event follows once it is ready, or has stopped. */
  static set(mode: RadioMode, channel: i32): void {
    radio_set(mode, channel);
  }

  static off(): void {
    radio_set(RadioMode.Off, 1);
  }

  /** Sends an object's fields, little-endian and at most 64 bytes. A Sent event follows. */
  static send<T>(frame: T): void {
    radio_send(changetype<usize>(frame), frameBytes<T>());
  }

  /** It has started, or changed its channel. */
  static get ready(): Trigger {
    return ofKind(EventKind.Radio, 1);
  }

  /** A frame has come from a paired peer. */
  static get received(): Trigger {
    return anyOfKind(EventKind.Received);
  }

  /** Fills an object's fields from the latest Received event's frame, and returns its length. */
  static read<T>(frame: T): i32 {
    return radio_read(changetype<usize>(frame), frameBytes<T>());
  }
}
