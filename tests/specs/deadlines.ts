import { Duration } from "catnap-esp32/assembly";
import { Device } from "catnap-esp32/assembly/testing";

/** The state changes exactly `length` from now, or up to `slack` later. */
export function expectChange(
  from: string,
  length: Duration,
  to: string,
  slack: Duration = 0,
): void {
  expect(Device.state).toBe(from);
  Device.wait(length - 1);
  expect(Device.state).toBe(from);
  Device.wait(1 + slack);
  expect(Device.state).toBe(to);
}

/** The activity timestamp is good to 2 ms. */
export const TICK: Duration = 2;

/** Where 32 bits of microseconds, of milliseconds and of timestamp ticks wrap. */
export const WRAPS_US: i64[] = [1 << 31, 1 << 32, 1000 << 31, 1000 << 32, 1 << 41, 1 << 42];
