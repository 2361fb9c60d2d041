import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { simulate } from "../../tools/index.js";
import { startPlay } from "../../tools/play/index.js";
import { createProject } from "../../tools/project/index.js";
import { launchBrowser } from "../browser.js";
import { scratchFolder } from "../scratch.js";

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser?.close());

/** Opens the page, paused once the policy runs: time then moves only for inputs and jumps. */
async function open(t, policy, firstState, project = scratchFolder()) {
  const play = await startPlay({ policy, port: 0, project });
  const page = await browser.newPage({ reducedMotion: "reduce" });
  const troubles = [];
  t.after(async () => {
    await page.close();
    await play.close();
    assert.deepEqual(troubles, []);
  });
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => troubles.push(message.text()));
  page.on(
    "request",
    (request) => request.url().startsWith(play.url) || troubles.push(request.url()),
  );
  await page.goto(play.url);

  const shows = (selector, hasText) => page.locator(selector).filter({ hasText }).first().waitFor();
  const signal = (name, value) => shows(`[data-signal="${name}"]`, new RegExp(`^${value}$`));
  async function saveAndReplay() {
    await page.getByText("Save as scenario").press("Enter");
    await shows("#save-notice", "play-1.scenario");
    const file = join(project, "play-1.scenario");
    assert.deepEqual((await simulate(file)).failures, []);
    return readFileSync(file, "utf8");
  }
  const lit = (state) => shows("#diagram [aria-current]", new RegExp(`^${state}`));
  const all = (selector, attribute) =>
    page
      .locator(`#diagram ${selector}`)
      .evaluateAll((nodes, key) => nodes.map((node) => node.getAttribute(key)), attribute);
  await shows("#state", firstState);
  await lit(firstState);
  await page.getByLabel("Pause").press("Space");
  return { page, shows, signal, lit, all, saveAndReplay };
}

test("the pulser is held to sleep, woken, and run flat", async (t) => {
  const { page, shows, signal, lit, all, saveAndReplay } = await open(t, "pulser", "SESSION");
  assert.deepEqual(await all(".lit", "data-state"), ["AWAKE", "RUNNING", "SESSION"]);
  assert.deepEqual(await all('[data-way="only"]', "data-from"), ["STARTING"]);
  await page.getByLabel("USB").click();
  await shows("#log", "usb attach");
  await page.getByLabel("USB").click();

  const isPulsing = () => page.locator('[data-signal="motor_a"]:text-is("65%")').isVisible();
  for (let jumps = 0; !(await isPulsing()); jumps++) {
    assert.ok(jumps < 200, "the motor never shows");
    await page.getByText("Next deadline").click();
  }
  await page.getByText("Timeline").click();

  await page.keyboard.down("Space");
  await shows("#log", "state COUNTDOWN");
  await page.keyboard.up("Space");
  await signal("chip", "deep-sleep");
  await shows("#current", /^\d+(\.\d+)? µA$/);
  await lit("SLEEP");
  assert.deepEqual(await all(".lit", "data-state"), ["SLEEP", "(deep sleep)"]);
  assert.deepEqual((await all('[data-way="one-of"]', "data-from")).sort(), ["AWAKE", "COUNTDOWN"]);

  await page.getByLabel("button", { exact: true }).click();
  await signal("wake", "ext1");
  await shows("#state", "SESSION");
  await page.getByLabel("battery").fill("3100");
  await page.getByLabel("10×").click();
  await signal("chip", "deep-sleep");
  assert.match(await saveAndReplay(), /usb detach[^]*press button[^]*battery 3.1V/);

  await page.getByLabel("Power", { exact: true }).click();
  await shows("#state", "no power");
  assert.deepEqual(await all(':is(.lit, [data-way^="o"])', "class"), []);
  await page.setViewportSize({ width: 400, height: 700 });
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 400);
});

test("the keyboard needs no mouse, and fits a narrow window", async (t) => {
  const { page, shows, signal, saveAndReplay } = await open(t, "keyboard-eco", "ACTIVE");
  await page.keyboard.down("d");
  await signal("tower.keys", "finger.2.2");
  await page.keyboard.up("d");
  await signal("tower.keys", "none");
  await page.getByText("Next state").press("Enter");
  await shows("#state", "IDLE");
  await signal("led0", "#0d0d0d");

  const stops = new Set();
  for (let i = 0; i < 24; i++) {
    await page.keyboard.press("Tab");
    stops.add(await page.evaluate("document.activeElement.ariaLabel?.split(':')[0]"));
  }
  for (const name of ["finger.0.0", "thumb.0.0", "wheel", "stick", "battery"])
    assert.ok(stops.has(name), name);

  await page.getByLabel("wheel").press("ArrowUp");
  await shows("#state", "ACTIVE");
  await page.getByLabel("stick").press("ArrowLeft");
  await page.getByLabel("thumb.0.0").press("ArrowDown");
  await page.keyboard.press("Enter");
  await signal("tower.presses", 2);
  assert.match(await saveAndReplay(), /scroll 1[^]*mouse -20 0[^]*press thumb.1.0/);

  await page.setViewportSize({ width: 360, height: 700 });
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
});

test("saving a new project's policy swaps it in, and its errors show as text", async (t) => {
  const project = scratchFolder();
  createProject(project);
  const file = join(project, "policy.ts");
  const source = readFileSync(file, "utf8");
  const { page, shows, signal, lit, saveAndReplay } = await open(t, file, "LIT", project);

  writeFileSync(file, `${source}missing("<b id=injected>");\n`);
  await shows("#problem", `policy.ts:${source.split("\n").length}`);
  await shows("#problem pre", 'missing("<b id=injected>");');
  assert.equal(await page.locator("#injected").count(), 0);

  writeFileSync(file, source.replace('"LIT"', '"GLOWING"'));
  await shows("#state", "GLOWING");
  await lit("GLOWING");
  await shows("#policy-notice", "swapped in");
  await signal("boots", 1);
  assert.equal(await page.textContent("#problem"), "");
  assert.match(await saveAndReplay(), /push .\/play-1\/build-2[^]*expect state GLOWING/);
});

test("the diagram follows an edit that leaves the image the same, and its labels are text", async (t) => {
  const project = scratchFolder();
  createProject(project);
  const file = join(project, "policy.ts");
  const write = (action) =>
    writeFileSync(
      file,
      `import { log, State } from "catnap-esp32/assembly";
      function ${action}(): void { log("left"); }
      State.named("ON").onEnter(() => log("<b id=injected>")).onExit(${action}).final();`,
    );
  write("before");
  const { page, shows, lit } = await open(t, file, "ON", project);
  await shows("#diagram", "<b id=injected>");
  await shows("#diagram", "exit / before");
  write("renamed");
  await shows("#diagram", "exit / renamed");
  await lit("ON");
  await page.getByText("The diagram in words").click();
  await shows("#diagram-words", 'ON: entry / log("<b id=injected>"); exit / renamed');
  assert.equal(await page.locator("#injected").count(), 0);
  assert.doesNotMatch(await page.textContent("#log"), /push/);
});

test("a slider starts at the voltage that the policy reads", async (t) => {
  const project = scratchFolder();
  const file = join(project, "policy.ts");
  writeFileSync(
    file,
    `import { Analog, Event, log, State } from "catnap-esp32/assembly";
    const probe = Analog.named("probe");
    State.named("ON").onEnter(() => probe.measure()).final()
      .on(probe.measured, () => log("read {} mV", Event.current.value));`,
  );
  const { page, shows } = await open(t, file, "ON", project);
  await shows("#log", "read ");
  const read = Number(/read (\d+) mV/.exec(await page.textContent("#log"))[1]);
  const shown = Number(await page.getByLabel("probe").inputValue());
  assert.ok(Math.abs(read - shown) <= 2, `it read ${read} mV, and the slider shows ${shown}`);
});
