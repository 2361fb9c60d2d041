import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { prepareFuzzer, TARGETS } from "./fuzzer.js";

const RUNS = 3000;
const folder = mkdtempSync(join(tmpdir(), "catnap-fuzz-"));
after(() => rmSync(folder, { recursive: true }));
const fuzz = await prepareFuzzer(folder);

/** The furthest that each target must get, or it proves little. */
const DEEPEST = {
  image: ["catnap_image_fits", "catnap_verify_command"],
  serial: ["catnap_selection_install", "catnap_selection_roll_back", "catnap_peers_add"],
  radio: ["catnap_selection_install", "catnap_settings_set"],
};

for (const target of TARGETS) {
  test(`the ${target} parser survives a short seeded run of libFuzzer`, () => {
    const { status, stderr } = fuzz(target, ["-seed=1", `-runs=${RUNS}`, "-print_coverage=1"]);
    assert.equal(status, 0, stderr.slice(0, 20_000));
    assert.match(stderr, new RegExp(`Done ${RUNS} runs`));
    for (const name of DEEPEST[target]) {
      assert.ok(new RegExp(`^COVERED_FUNC: .* ${name} `, "m").test(stderr), `${name} is reached`);
    }
  });
}
