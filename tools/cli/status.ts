import { Command } from "commander";
import { settings, status } from "../link/operations.js";
import type { Setting, Status } from "../link/protocol.js";
import { formatSettingValue } from "../image/settings.js";
import { formatDuration, SECOND } from "../text/units.js";
import { settingJson, statusJson } from "./status-json.js";
import { onEachDevice, targetOptions, type TargetOptions } from "./targets.js";

type Report = Status & { settings: Setting[] };

export const command = targetOptions(new Command("status"))
  .description("show a device's policy, state and settings")
  .action((options: TargetOptions) =>
    onEachDevice<Report>(options, {
      *exchange() {
        return { ...(yield* status()), settings: yield* settings() };
      },
      describe,
      json: (report) => ({ ...statusJson(report), settings: report.settings.map(settingJson) }),
    }),
  );

export function describeSource({ source, trial, awaitsRadio }: Status): string {
  return `${source}${trial ? ", on trial" : ""}${awaitsRadio ? " until it starts the radio" : ""}`;
}

function describe(report: Report): string {
  const { policy, version, hash, source, previous, faults, lastFault } = report;
  const running = `${policy}, version ${version}, ${hash} (${describeSource(report)})`;
  const rows = [
    ["address", report.address],
    ["policy", policy ? running : "none runs"],
    ["state", report.state],
    ["rollback to", source === "built-in" ? "" : previous || "the built-in policy"],
    ["faults", faults > 0 ? `${faults} since boot` : ""],
    ["last fault", lastFault],
    ["up for", formatDuration(report.uptimeSeconds * SECOND)],
    ["owner's key", report.key],
    ["peers", String(report.peers)],
  ];
  const lines = [report.board, ...rows.filter(([, value]) => value !== "").map(row)];
  if (report.settings.length > 0) lines.push("settings", ...report.settings.map(settingRow));
  return lines.join("\n");
}

function row([name, value]: string[]): string {
  return `  ${name.padEnd(16)}${value}`;
}

function settingRow({ name, value, initial, min, max, unit }: Setting): string {
  const show = (number: number): string => formatSettingValue(number, unit);
  const usual = value === initial ? "" : `, default ${show(initial)}`;
  return row([name, `${show(value).padEnd(9)} (${show(min)} to ${show(max)}${usual})`]);
}
