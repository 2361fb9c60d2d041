import { AtomicU32, AtomicU8, Delivery, Event, EventKind, log } from "catnap-esp32/assembly";
import { DeepSleep, Output, Radio, RadioMode, Sender } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

class Note {
  kind: u8;
  count: u16;
}

const word = AtomicU32.user(0);
const byte = AtomicU8.user(3);
const led = Output.named("led");
const sender = Sender.create(Radio.channelSetting(), 3);
const note: Note = { kind: 0, count: 0 };

function start(): void {
  led.on();
}

/** It answers a frame with the next count. */
function onEvent(event: Event): void {
  const delivery = sender.follow(event);
  if (delivery != Delivery.None) log(delivery == Delivery.Delivered ? "delivered" : "lost");
  if (event.from(word)) byte.store((word.load() >> 24) as u8);
  if (event.from(byte)) Radio.off();
  if (event.from(AtomicU8.user(2))) Radio.set(RadioMode.Listening, 1);
  if (event.kind == EventKind.Emergency) DeepSleep.request(0);
  if (event.kind == EventKind.Received && Radio.read(note) == 4) {
    note.count++;
    sender.send(note);
  }
}

function receive(count: u16): void {
  const frame: Note = { kind: 7, count };
  Device.receive(frame);
}

beforeEach(() => {
  Device.install(start, onEvent);
  Device.boot();
});

describe("user cells", () => {
  it("carry all 32 bits to the policy, and its answer back", () => {
    Device.storeUserCell(0, 0xfe000001);
    expect(word.load()).toBe(0xfe000001);
    expect(byte.load()).toBe(0xfe);
  });

  it("each raise an event of their own", () => {
    Device.storeUserCell(1, 0xfe000001);
    expect(Device.events).toBe(1);
    expect(byte.load()).toBe(0);
  });
});

describe("a change of channel", () => {
  it("is answered with a Radio event", () => {
    Device.set("channel", 6);
    receive(1);
    Device.wait(100);
    Device.storeUserCell(2, 0);
    const events = Device.events;
    Device.wait(100);
    expect(Device.channel).toBe(1);
    expect(Device.events).toBe(events + 1);
  });
});

describe("Sender", () => {
  it("starts the radio on its channel, and sends once that is ready", () => {
    Device.set("channel", 6);
    receive(299);
    Device.wait(49);
    expect(Device.radio).toBe(RadioMode.OnDemand);
    expect(Device.channel).toBe(6);
    expect(Device.framesSent).toBe(0);
    Device.wait(3);
    expect(Device.sent(0, 1)).toBe(7);
    expect(Device.sent(2, 2)).toBe(300);
    expect(Device.log).toBe("delivered\n");
  });

  it("sends at once while the radio is on, and waits again once it has been off", () => {
    receive(1);
    Device.wait(100);
    receive(2);
    expect(Device.framesSent).toBe(2);
    Device.wait(100);
    Device.storeUserCell(3, 0);
    receive(3);
    Device.wait(49);
    expect(Device.framesSent).toBe(2);
    Device.wait(3);
    expect(Device.log).toBe("delivered\n".repeat(3));
  });

  it("tries 20 ms after each failure, as often as it was told to", () => {
    Device.dropFrames(9);
    receive(1);
    Device.wait(50 + 2 + 19);
    expect(Device.framesSent).toBe(1);
    Device.wait(1);
    expect(Device.framesSent).toBe(2);
    Device.wait(1000);
    expect(Device.framesSent).toBe(3);
    expect(Device.log).toBe("lost\n");
  });

  it("does nothing for the radio's events while it has no frame", () => {
    Device.storeUserCell(2, 0);
    Device.wait(100);
    receive(1);
    Device.wait(100);
    Device.storeUserCell(3, 0);
    Device.wait(100);
    expect(Device.framesSent).toBe(1);
    expect(Device.log).toBe("delivered\n");
  });

  it("gives up when the radio stops under it", () => {
    Device.dropFrames(1);
    receive(1);
    Device.wait(60);
    Device.storeUserCell(3, 0);
    Device.wait(1000);
    expect(Device.framesSent).toBe(1);
    expect(Device.log).toBe("lost\n");
  });
});

describe("a Sender's tries", () => {
  it("may be one", () => {
    expect(Sender.create(Radio.channelSetting(), 1) != sender).toBe(true);
  });

  itThrows("may not be none", () => {
    Sender.create(Radio.channelSetting(), 0);
  });
});

describe("a refused sleep", () => {
  it("leaves the outputs off, as the firmware does", () => {
    expect(Device.duty("led")).toBe(100);
    Device.emergencyStop();
    expect(Device.isInDeepSleep).toBe(false);
    expect(Device.duty("led")).toBe(0);
  });
});
