// A sender's events in a statechart. Each input starts a send, in a state of its own.
import { Input, log, Radio, Sender, State } from "catnap-esp32/assembly";
import { seconds } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";
import { logged } from "./logged";

class Frame {
  number: u16;
}

const READY = State.named("READY");
const EACH = State.named("EACH");
const EITHER = State.named("EITHER");
const BOTH = State.named("BOTH");
const sender = Sender.create(Radio.channelSetting(), 3);
const frame: Frame = { number: 0 };

READY.on(Input.named("each").activated, EACH, send)
  .on(Input.named("either").activated, EITHER, send)
  .on(Input.named("both").activated, BOTH, send)
  .on(sender.finished, () => log("stray"));
EACH.on(sender.delivered, READY, () => log("delivered")).on(sender.lost, READY, () => log("lost"));
EITHER.on(sender.finished, READY, () => log("finished"));
BOTH.on(sender.finished, READY, () => log("finished")).on(sender.lost, READY, () => log("lost"));

function send(): void {
  frame.number++;
  sender.send(frame);
}

function sendFrom(input: string, dropped: i32): void {
  Device.dropFrames(dropped);
  Device.tap(input, seconds(1));
}

describe("Sender in a statechart", () => {
  beforeEach(() => {
    Device.load();
    Device.boot();
  });

  it("raises `delivered` once, also when only the last try is acknowledged", () => {
    sendFrom("each", 2);
    expect(logged()).toBe("delivered");
    expect(Device.framesSent).toBe(3);
  });

  it("raises `lost` once, after its last try", () => {
    sendFrom("each", 3);
    expect(logged()).toBe("lost");
    expect(Device.framesSent).toBe(3);
  });

  it("raises `finished` for either end", () => {
    sendFrom("either", 0);
    sendFrom("either", 3);
    expect(logged()).toBe("finished, finished");
    expect(Device.sent(0, 2)).toBe(2);
  });

  it("prefers `lost` to `finished`", () => {
    sendFrom("both", 3);
    sendFrom("both", 0);
    expect(logged()).toBe("lost, finished");
  });
});
