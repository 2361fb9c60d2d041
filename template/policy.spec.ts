import { minutes, seconds } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

describe("the lamp", () => {
  beforeEach(() => {
    Device.load("./policy.ts");
    Device.boot();
  });

  it("is lit for two minutes, to the millisecond", () => {
    Device.wait(minutes(2) - 1);
    expect(Device.duty("lamp")).toBe(100);
    Device.wait(1);
    expect(Device.isInDeepSleep).toBe(true);
  });

  it("stays lit for longer after a tap", () => {
    Device.wait(minutes(1));
    Device.tap("button");
    Device.wait(minutes(2));
    expect(Device.state).toBe("LIT");
  });

  it("does not sleep under a held button, which would wake it again", () => {
    Device.wait(seconds(1));
    Device.tap("button", seconds(3));
    expect(Device.state).toBe("WAIT_RELEASE");
    Device.wait(seconds(1));
    expect(Device.isInDeepSleep).toBe(true);
  });
});
