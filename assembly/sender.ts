import { Event } from "./event";
import { radio_send } from "./host/catnap";
import { EventKind, RadioMode } from "./host/constants";
import { frameBytes, Radio } from "./radio";
import { Setting } from "./settings";
import { milliseconds, Timer } from "./time";

const RETRY = milliseconds(20);

export const enum Delivery {
  /** This event did not end a send. */
  None,
  Delivered,
  /** No try was acknowledged, or the radio could not start. */
  Lost,
}

/** Starts the radio and sends a frame until the peer acknowledges it. It leaves the radio on. */
@unmanaged
export class Sender {
  private isRadioReady: bool = false;
  private frame: usize = 0;
  private bytes: i32 = 0;
  /** 0 while no send is under way. */
  private triesLeft: i32 = 0;
  private retry: Timer = Timer.create();

  constructor(
    private channel: Setting,
    private tries: i32,
  ) {}

  static create(channel: Setting, tries: i32 = 5): Sender {
    assert(tries > 0);
    return new Sender(channel, tries);
  }

  /** The frame is as for `Radio.send`. Wait for its Delivery before sending another. */
  send<T>(frame: T): void {
    this.frame = changetype<usize>(frame);
    this.bytes = frameBytes<T>();
    this.triesLeft = this.tries;
    Radio.set(RadioMode.OnDemand, this.channel.value);
    if (this.isRadioReady) this.retry.start(0);
  }

  /** Give it every event. */
  follow(event: Event): Delivery {
    if (event.kind == EventKind.Radio) this.isRadioReady = event.value != 0;
    if (this.triesLeft == 0) return Delivery.None;
    if (event.kind == EventKind.Sent) {
      if (event.value) return this.finish(Delivery.Delivered);
      if (--this.triesLeft == 0) return Delivery.Lost;
      this.retry.start(RETRY);
    } else if (event.kind == EventKind.Radio || event.from(this.retry)) {
      if (!this.isRadioReady) return this.finish(Delivery.Lost);
      radio_send(this.frame, this.bytes);
    }
    return Delivery.None;
  }

  private finish(delivery: Delivery): Delivery {
    this.triesLeft = 0;
    this.retry.stop();
    return delivery;
  }
}
