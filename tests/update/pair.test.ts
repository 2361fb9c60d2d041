/** `catnap pair`, against two simulated boards that are each behind a local socket. */
import assert from "node:assert/strict";
import { createServer } from "node:net";
import { after, test } from "node:test";
import { socketPath } from "../../tools/link/ports.js";
import { Nvs } from "../../tools/sim/chip/nvs.js";
import { UsbSerial } from "../../tools/sim/chip/usb-serial.js";
import { MS } from "../../tools/text/units.js";
import { type Bench, boot } from "./bench.js";
import { Project } from "./terminal.js";

const PATIENT = ["--wait", "1m"];

const project = new Project();
const tower = await boot("xiao-c6-tower");
const half = await boot("leaf-s3-keyboard", { world: tower.world });

/** Returns the port that leads to the board. */
function serve({ device, world }: Bench, name: string) {
  const port = `${socketPath(project.folder)}-${name}`;
  const server = createServer((client) => {
    const stopListening = device.on("serial", (bytes) => client.write(bytes));
    client.on("error", stopListening).on("close", stopListening);
    client.on("data", (bytes: Buffer) => {
      device.chip.find(UsbSerial).send(bytes);
      world.runFor(20 * MS);
    });
  });
  server.listen(port);
  after(() => server.close());
  return port;
}

const [towerPort, halfPort] = [serve(tower, "tower"), serve(half, "half")];

function peers({ device }: Bench) {
  const blob = device.chip.find(Nvs).state.values.get("catnap.peers/v1") as Uint8Array;
  return Buffer.from(blob).toString("hex");
}

test("each board gets the other's address and the same key, until it forgets", async () => {
  const { stdout } = await project.run("pair", halfPort, towerPort, ...PATIENT);
  assert.match(stdout, /^Paired leaf-s3-keyboard \(.*\) with xiao-c6-tower \(.*\)\.\n$/);
  const key = peers(half).slice(12);
  assert.equal(peers(half), tower.address.replaceAll(":", "") + key);
  assert.equal(peers(tower), half.address.replaceAll(":", "") + key);
  assert.equal((await project.run("pair", "--forget", halfPort, ...PATIENT)).status, 0);
  assert.equal(peers(half), "");
});

test("a board is not paired with itself", async () => {
  const { status, stderr } = await project.run(
    "pair",
    towerPort,
    serve(tower, "again"),
    ...PATIENT,
  );
  assert.deepEqual([status, stderr], [2, "catnap: both ports lead to the same board.\n"]);
});
