import { RadioMode } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

describe("tower", () => {
  beforeEach(() => {
    Device.load("tower");
    Device.boot();
  });

  it("listens on channel 1, and never sleeps", () => {
    expect(Device.radio).toBe(RadioMode.Listening);
    Device.waitDays(60);
    expect(Device.state).toBe("LISTENING");
    expect(Device.radio).toBe(RadioMode.Listening);
    expect(Device.channel).toBe(1);
    expect(Device.isLightSleepOn).toBe(false);
  });

  it("moves to a new channel at once, and starts there from then on", () => {
    Device.set("channel", 13);
    expect(Device.channel).toBe(13);
    Device.boot();
    expect(Device.channel).toBe(13);
    expect(Device.radio).toBe(RadioMode.Listening);
  });
});
