import { Command } from "commander";

export const command = new Command("new")
  .description("make a policy project, with a board, a spec and a scenario")
  .argument("<dir>", "a folder for it; no file is overwritten")
  .action(create);

async function create(folder: string): Promise<void> {
  const { createProject } = await import("../project/index.js");
  createProject(folder);
  console.log(`Made a lamp that a press switches on, in ${folder}. There:

  npm test          runs policy.spec.ts
  npm run sim       plays evening.scenario on the simulated firmware
  npm run check     searches for inputs that break the policy
  npm run diagram   prints its state diagram as Mermaid
  npm run play      opens the device in a browser
  npm run build     compiles policy.ts into an image
  npm run push      sends it to a device that was flashed with board.json`);
}
