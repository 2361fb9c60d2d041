/** A device's status as `--json` prints it. Scripts rely on these names. */
import { Unit } from "../abi/constants.js";
import type { Setting, Status } from "../link/protocol.js";

const UNITS = {
  [Unit.Count]: null,
  [Unit.Milliseconds]: "ms",
  [Unit.Percent]: "%",
  [Unit.Millivolts]: "mV",
};

export function statusJson(status: Status): object {
  return {
    address: status.address,
    board: status.board,
    policy: status.policy || null,
    version: status.version,
    hash: status.hash,
    source: status.source,
    trial: status.trial,
    awaits_radio: status.awaitsRadio,
    previous: status.previous || null,
    state: status.state || null,
    faults: status.faults,
    last_fault: status.lastFault || null,
    uptime_s: status.uptimeSeconds,
    key: status.key,
    peers: status.peers,
  };
}

export function settingJson({ name, value, initial, min, max, unit }: Setting): object {
  return { name, value, default: initial, min, max, unit: UNITS[unit] ?? null };
}
