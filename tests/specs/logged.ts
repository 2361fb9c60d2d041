import { Device } from "catnap-esp32/assembly/testing";

/** The policy's log as one line, with a comma between its lines. */
export function logged(): string {
  return Device.log.trim().replaceAll("\n", ", ");
}
