import { radio_read, radio_send, radio_set } from "./host/catnap";
import { RadioMode } from "./host/constants";
import { Setting } from "./settings";

/** ESP-NOW, to and from the paired peer. */
export class Radio {
  /** The usual `channel` setting: 1 unless changed, up to 13. */
  static channelSetting(): Setting {
    return Setting.count("channel", 1, 1, 13);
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
    radio_send(changetype<usize>(frame), offsetof<T>());
  }

  /** Fills an object's fields from the latest Received event's frame, and returns its length. */
  static read<T>(frame: T): i32 {
    return radio_read(changetype<usize>(frame), offsetof<T>());
  }
}
