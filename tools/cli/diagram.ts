import { Command } from "commander";
import { warn } from "../errors.js";
import type { PolicyImage } from "../image/index.js";

export const command = new Command("diagram")
  .description("print a policy's state diagram, as Mermaid")
  .argument("<policy>", "a shipped policy's name, or a file")
  .action(printDiagram);

function whyNoArrows({ origin, states }: PolicyImage): string {
  if (states.length === 0) return "the diagram is empty, because the policy names no state.";
  if (!origin)
    return "there are no arrows, because an image holds only the names of its states. Give the policy's source.";
  return "there are no arrows, because the policy declares no transition. What start and onEvent do cannot be drawn.";
}

async function printDiagram(policy: string): Promise<void> {
  const { loadPolicy } = await import("../build/index.js");
  const { diagramOf } = await import("../diagram/index.js");
  const { formatMermaid } = await import("../diagram/mermaid.js");
  const image = await loadPolicy(policy);
  const diagram = diagramOf(image);
  process.stdout.write(formatMermaid(diagram));
  if (diagram.arrows.length === 0) warn(whyNoArrows(image));
}
