/** Steps back to text that the parser reads as the same steps. */
import { formatDuration, formatVoltage, MS } from "../text/units.js";
import { stepTypeOf } from "./extension.js";
import type { Command, Headers, Step } from "./steps.js";

/** A moment, to the millisecond. */
export function formatTime(us: number): string {
  return formatDuration(Math.round(us / MS) * MS);
}

function optional(word: string, us: number | undefined): string {
  return us === undefined ? "" : ` ${word} ${formatDuration(us)}`;
}

/** Free text stays on its line, and keeps its own quotes. */
function rest(text: string): string {
  const line = text.replace(/[\r\n]+/g, " ");
  return /^["'\s]|\s$/.test(line) ? `"${line}"` : line;
}

export function formatCommand(command: Command): string {
  switch (command.kind) {
    case "press":
    case "release":
      return `${command.kind} ${command.input}${optional("bouncing", command.bounceUs)}`;
    case "tap":
      return `tap ${command.input}${optional("for", command.forUs)}${optional("bouncing", command.bounceUs)}`;
    case "analog":
      return `${command.role === "battery" ? "" : "analog "}${command.role} ${formatVoltage(command.millivolts)}`;
    case "usb":
      return `usb ${command.state}`;
    case "power":
      return `power ${command.on ? "on" : "off"}`;
    case "reset":
      return command.by === "pin" ? "reset" : `reset ${command.by}`;
    case "set":
      return `set ${command.name} ${command.value}`;
    case "push":
      return `push ${rest(command.policy)}`;
    case "expect":
      return `expect ${command.signal} ${command.value}${optional("until", command.untilUs)}`;
    case "expect-blinks":
      return `expect ${command.signal} blinks ${formatDuration(command.periodUs)}${optional("until", command.untilUs)}`;
    case "expect-log":
      return `expect ${command.logged ? "" : "no "}log ${rest(command.text)}`;
    case "emergency":
    case "end":
      return command.kind;
    default: {
      const type = stepTypeOf(command);
      if (!type) throw new Error(`there is no step "${command.kind}"`);
      return `${type.verb} ${type.format(command)}`;
    }
  }
}

export function formatScenario(
  headers: Headers,
  steps: Iterable<Step>,
  comment: string = "",
): string {
  const lines = comment === "" ? [] : comment.split(/\r\n?|\n/).map((line) => `# ${line}`);
  if (headers.board !== undefined) lines.push(`board ${rest(headers.board)}`);
  if (headers.policy !== undefined) lines.push(`policy ${rest(headers.policy)}`);
  if (headers.clockUs) lines.push(`clock ${formatDuration(headers.clockUs)}`);
  lines.push("");
  for (const { atUs, command } of steps)
    lines.push(`${formatDuration(atUs).padEnd(10)} ${formatCommand(command)}`);
  return `${lines.join("\n")}\n`;
}
