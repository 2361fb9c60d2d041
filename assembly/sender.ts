import { Event } from "./event";
import { radio_send } from "./host/catnap";
import { EventKind, RadioMode, StateIndex } from "./host/constants";
import { hasMachine, hookEvents } from "./machine";
import { frameBytes, Radio } from "./radio";
import { Setting } from "./settings";
import { milliseconds, Timer } from "./time";
import { WHOLE_VALUE, Signal, signalNamed, Trigger, variant } from "./trigger";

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
  /** What the event that is being handled came to. */
  private delivery: Delivery = Delivery.None;
  private signal: Signal = signalNamed("frame");

  constructor(
    private channel: Setting,
    private tries: i32,
  ) {}

  static create(channel: Setting, tries: i32 = 5): Sender {
    assert(tries > 0);
    const sender = new Sender(channel, tries);
    hookEvents<Sender>(StateIndex.Machine, sender, Sender.listen);
    return sender;
  }

  get delivered(): Trigger {
    return variant(this.signal, Delivery.Delivered, WHOLE_VALUE, "delivered");
  }

  /** No try was acknowledged, or the radio could not start. */
  get lost(): Trigger {
    return variant(this.signal, Delivery.Lost, WHOLE_VALUE, "lost");
  }

  /** Either of the two. */
  get finished(): Trigger {
    return variant(this.signal, 0, 0, "delivered or lost");
  }

  /** The frame is as for `Radio.send`. Wait for its Delivery before sending another. */
  send<T>(frame: T): void {
    this.frame = changetype<usize>(frame);
    this.bytes = frameBytes<T>();
    this.triesLeft = this.tries;
    Radio.set(RadioMode.OnDemand, this.channel.value);
    if (this.isRadioReady) this.retry.start(0);
  }

  /** Without a statechart, give it every event. With one, this only tells what the event came to. */
  follow(event: Event): Delivery {
    return hasMachine ? this.delivery : this.deliveryOf(event);
  }

  private static listen(sender: Sender, event: Event): void {
    const delivery = (sender.delivery = sender.deliveryOf(event));
    if (delivery != Delivery.None) sender.signal.raise(delivery);
  }

  private deliveryOf(event: Event): Delivery {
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
