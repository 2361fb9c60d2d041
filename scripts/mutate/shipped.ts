/** A shipped policy, and the slower ways to kill a mutant of it: its scenarios and its check. */
import { buildImage } from "../../tools/build/build.js";
import { compilePolicy } from "../../tools/build/compile.js";
import { buildPolicy, policyFile } from "../../tools/build/index.js";
import { Sources } from "../../tools/build/sources.js";
import { checkPolicy } from "../../tools/check/index.js";
import "../../tools/extensions/index.js";
import { loadFirmware } from "../../tools/firmware/index.js";
import type { PolicyImage } from "../../tools/image/index.js";
import { packagePath } from "../../tools/root.js";
import { findScenarios } from "../../tools/scenario/find.js";
import { loadScenario } from "../../tools/scenario/load.js";
import { runScenario } from "../../tools/scenario/run.js";
import type { Scenario } from "../../tools/scenario/scenario.js";
import { type Mutant, sourceOf, withMutant } from "./mutants.js";
import { dependsOn } from "./parts.js";

export class Shipped {
  private constructor(
    readonly name: string,
    readonly image: PolicyImage,
    private readonly files: string[],
    private readonly scenarios: Scenario[],
  ) {}

  static async load(name: string): Promise<Shipped> {
    const { image, files } = await buildPolicy(name);
    const scenarios: Scenario[] = [];
    for (const file of findScenarios(packagePath("scenarios"))) {
      const scenario = await loadScenario(file);
      if (scenario.policy.name === name) scenarios.push(scenario);
    }
    scenarios.sort((a, b) => a.endUs - b.endUs);
    return new Shipped(name, image, files, scenarios);
  }

  uses({ file }: Mutant): boolean {
    return dependsOn(this.files, file);
  }

  async build(mutant: Mutant): Promise<PolicyImage> {
    const sources = new Sources(policyFile(this.name));
    sources.read.set(packagePath(mutant.file), withMutant(sourceOf(mutant.file), mutant));
    return buildImage(await compilePolicy(sources));
  }

  async passesScenarios(policy: PolicyImage): Promise<boolean> {
    for (const scenario of this.scenarios) {
      const firmware = await loadFirmware(scenario.board.chip);
      if (!runScenario({ ...scenario, policy }, firmware).result.passed) return false;
    }
    return true;
  }

  async passesCheck(image: PolicyImage): Promise<boolean> {
    return (await checkPolicy(this.name, { image })).passed;
  }
}
