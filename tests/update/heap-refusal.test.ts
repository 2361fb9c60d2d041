import assert from "node:assert/strict";
import { test } from "node:test";
import { heavyPolicy } from "../build/heavy.js";
import { Project } from "./terminal.js";

test("a push that is refused for its heap gives the build's figure and the device's budget", async () => {
  const [project, policy] = [new Project(), heavyPolicy(100)];
  const built = JSON.parse((await project.run("build", policy, "--json")).stdout);
  const device = project.start("device", "xiao-c6-tower");
  const [, port] = await device.says(/is on port (.+)\n/);
  const { status, stderr } = await project.run("push", built.file, "--no-check", "--port", port);
  await device.stop();
  assert.equal(status, 1);
  assert.match(stderr, new RegExp(`needs ${built.heap_bytes} bytes, and the budget is 32768`));
});
