import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { simulate } from "../../tools/index.js";
import { formatCurrent } from "../../tools/report/figures.js";
import { launchBrowser } from "../browser.js";
import { scratchFolder } from "../scratch.js";

const MARKUP = "</script><b id=injected>bold</b><!--";
const folder = scratchFolder();
const troubles = [];
let browser, page, result;

before(async () => {
  const [file, html] = [join(folder, "a&amp;'b.scenario"), join(folder, "page.html")];
  const steps = `5s tap button for 7s\n20s expect log ${MARKUP}\n+0s push ${MARKUP.replaceAll("/", "")}.wasm\n1m end`;
  writeFileSync(join(folder, `${MARKUP.replaceAll("/", "")}.wasm`), "");
  writeFileSync(file, `board xiao-c6-pulser\n${steps}`);
  result = await simulate(file, { html });
  browser = await launchBrowser();
  page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => troubles.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || troubles.push(request.url()));
  await page.goto(pathToFileURL(html).href);
});
after(() => browser?.close());

const readout = () => page.textContent("#readout");

test("it opens on the whole run, whose curve adds up to the average current", async () => {
  assert.equal(await readout(), `0s to 1m: ${formatCurrent(result.average_ma)} on average`);
  assert.ok((await page.textContent("table")).includes("SESSION"));
  assert.deepEqual(troubles, []);
});

test("users' text stays text", async () => {
  assert.equal(await page.textContent("h1"), "a&amp;'b.scenario");
  assert.ok((await page.textContent(".failure code")).includes(MARKUP));
  assert.equal(await page.locator("#injected").count(), 0);
});

test("both plots have ink on them", async () => {
  const inked = await page.evaluate(`[...document.querySelectorAll("canvas")].map((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((_, i) => i % 4 === 0 && Math.abs(data[i] - data[i + 2]) > 60).length;
  })`);
  assert.deepEqual(
    inked.map((pixels) => pixels > 1000),
    [true, true],
  );
});

test("keys and a failure's time move the view", async () => {
  await page.keyboard.press("+");
  await page.keyboard.press("ArrowRight");
  assert.match(await readout(), /^22.5s to 52.5s: [\d.]+ µA/);
  await page.click(".failure button");
  assert.match(await readout(), /^18s to 23s/);
  await page.keyboard.press("0");
  assert.match(await readout(), /^0s to 1m/);
});

test("dragging zooms, and the pointer reads the signals", async () => {
  const { x, y, width } = await page.locator("#lanes .u-over").boundingBox();
  await page.mouse.move(x + (width * 9) / 60, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + (width * 13) / 60, y + 10, { steps: 3 });
  await page.mouse.up();
  await page.mouse.move(x + width / 2, y + 12);
  assert.match(await readout(), /^1[01][.\d]*s · .*input tap button for 7s .*state COUNTDOWN/);
  assert.deepEqual(troubles, []);
});
