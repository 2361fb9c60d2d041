/** Goes through a scenario's steps once: checks each, and gathers what a run needs beforehand. */
import { existsSync } from "node:fs";
import { loadPolicy } from "../build/index.js";
import { blame, InputError } from "../errors.js";
import { isPath, relativeTo } from "../text/paths.js";
import { formatDuration } from "../text/units.js";
import { type StepChecker, resolveSetting } from "./fit.js";
import type { Pushable, Scenario } from "./scenario.js";
import { lastsUntil, SCENARIO_LIMITS as LIMITS, type Step } from "./steps.js";

/** A module or image that the gate turns down is a refused push, as it is for `catnap push`. */
async function loadPushable(name: string): Promise<Pushable> {
  try {
    return await loadPolicy(name);
  } catch (error) {
    const built = isPath(name) && !/\.ts$/i.test(name) && existsSync(name);
    if (built && error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

async function addPush(scenario: Scenario, checker: StepChecker, given: string): Promise<void> {
  const { file, pushes, sources } = scenario;
  if (pushes.size === LIMITS.pushedPolicies)
    throw new InputError(`a scenario pushes at most ${pushes.size} different policies.`);
  const name = relativeTo(file, given);
  const pushable = await loadPushable(name);
  pushes.set(given, pushable);
  if (isPath(name)) sources.push(name);
  if (!("refusal" in pushable)) checker.addPolicy(pushable);
}

function gather(scenario: Scenario, checker: StepChecker, step: Step): void {
  const { atUs, command } = step;
  if (command.kind === "set" && atUs === 0) {
    const { name, value } = resolveSetting(checker.policies, command.name, command.value);
    scenario.presets.set(name, value);
  }
  if (command.kind === "expect-log" && scenario.logTexts.add(command.text).size > LIMITS.logTexts)
    throw new InputError(`a scenario looks for at most ${LIMITS.logTexts} different log texts.`);
  scenario.endUs = command.kind === "end" ? atUs : Math.max(scenario.endUs, lastsUntil(step));
}

/** Returns the expectations that are still to be judged. None may be cut short by `end`. */
function stillOpen(open: Step[], { atUs, command, line }: Step, file: string): Step[] {
  const most = LIMITS.openExpectations;
  if (command.kind !== "end" && open.length <= most) return open;
  const left = open.filter((one) => lastsUntil(one) > atUs);
  if (left.length > most)
    throw new InputError(`at most ${most} expectations may be waiting for their end at once.`);
  const [cut] = left;
  if (command.kind !== "end" || !cut) return left;
  const [until, end] = [lastsUntil(cut), atUs].map(formatDuration);
  const reason = `this lasts until ${until}, but line ${line} ends the scenario at ${end}.`;
  throw new InputError(reason, { file, line: cut.line });
}

/** Fills in the scenario's presets, pushes, log texts and end. */
export async function prepareSteps(scenario: Scenario, checker: StepChecker): Promise<void> {
  const { file, pushes } = scenario;
  let open: Step[] = [];
  let empty = true;
  for (const step of scenario.steps()) {
    const { command, line } = step;
    empty = false;
    try {
      checker.check(command);
      if (command.kind.startsWith("expect") && lastsUntil(step) > step.atUs) open.push(step);
      open = stillOpen(open, step, file);
      gather(scenario, checker, step);
      if (command.kind === "push" && !pushes.has(command.policy))
        await addPush(scenario, checker, command.policy);
    } catch (error) {
      throw blame(error, { file, line });
    }
  }
  if (empty) throw new InputError('there are no steps. Add one, such as "10m end".', { file });
}
