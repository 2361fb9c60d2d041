/** The office day, as the times at which an application would record activity. */
import { readFileSync } from "node:fs";
import "../tools/extensions/index.js";
import { packagePath } from "../tools/root.js";
import { parseSteps } from "../tools/scenario/parse.js";
import { type Step, TAP_US } from "../tools/scenario/steps.js";

export const OFFICE_DAY = packagePath("scenarios", "keyboard", "office-day.scenario");
export const DAY_US = 86_400e6;

const TYPING_PERIOD_US = 250_000;
const DETENT_US = 20_000;

export function officeSteps(): Step[] {
  return [...parseSteps(readFileSync(OFFICE_DAY, "utf8").split(/\r?\n/), OFFICE_DAY)];
}

/** One for each press, release, detent and movement of the stick. */
export function officeInputs(): number[] {
  const times: number[] = [];
  for (const { atUs, command } of officeSteps()) {
    if (command.kind === "type") {
      for (let us = atUs; us < atUs + command.forUs; us += TYPING_PERIOD_US) {
        times.push(us, us + TAP_US);
      }
    } else if (command.kind === "tap") {
      times.push(atUs, atUs + (command.forUs ?? TAP_US));
    } else if (command.kind === "scroll") {
      for (let i = 0; i < command.detents; i++) times.push(atUs + i * DETENT_US);
    } else if (command.kind === "mouse") {
      times.push(atUs);
    }
  }
  return times;
}

/** Commands for a firmware that booted at `bootUs`, to the end of the day. */
export function restOfDay(inputs: number[], bootUs: number): string[] {
  const times = [bootUs, ...inputs.filter((us) => us > bootUs)];
  const commands = times.slice(1).map((us, i) => `input ${us - times[i]}`);
  return [...commands, `wait ${DAY_US - times[times.length - 1]}`];
}
