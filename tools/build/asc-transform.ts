/**
 * asconfig.json gives this to a plain `asc`, so that its module is the one that the build makes from
 * the same source. The build itself does not load it.
 */
import type { Parser, Program } from "assemblyscript";
import type { OutputStream } from "assemblyscript/asc";
import { separateBuildOnlyData } from "./build-only.js";
import { supplyEntryPoints } from "./supplied.js";

export default class AscTransform {
  // asc puts these on the prototype.
  declare readonly program: Program;
  declare readonly stderr: OutputStream;

  afterParse(parser: Parser): void {
    supplyEntryPoints(parser);
    this.putOffOptimising();
  }

  afterInitialize(program: Program): void {
    separateBuildOnlyData.afterInitialize(program);
  }

  /**
   * The build optimises once the declarations have run, which makes a smaller module. Before that,
   * it needs each call and its line to find allocations, the end of memory and the statechart's arrows.
   */
  private putOffOptimising(): void {
    const { options, module } = this.program;
    if (options.optimizeLevelHint === 0 && options.shrinkLevelHint === 0) return;
    this.stderr.write("catnap: the module is optimised when catnap builds it, and not by asc.\n");
    options.optimizeLevelHint = options.shrinkLevelHint = 0;
    const optimize = module.optimize.bind(module);
    module.optimize = (_level, _shrink, ...rest): void => optimize(0, 0, ...rest);
  }
}
