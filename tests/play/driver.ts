/** Works the worker's player as the page would, on a clock that the test moves. */
import { loadBoard } from "../../tools/board/load.js";
import { loadPolicy } from "../../tools/build/index.js";
import { firmwareBytes } from "../../tools/firmware/index.js";
import { simulate } from "../../tools/index.js";
import { saveScenario } from "../../tools/play/save.js";
import { Player } from "../../tools/play/worker/player.js";
import { scratchFolder } from "../scratch.js";

const TICK_MS = 20;
const project = scratchFolder();
const modules = new Map();

export async function playByHand(boardName, policy) {
  const board = loadBoard(boardName);
  const { chip } = board;
  if (!modules.has(chip)) modules.set(chip, new WebAssembly.Module(await firmwareBytes(chip)));

  const images = [];
  async function build(name) {
    const id = images.push(await loadPolicy(name));
    return { id, image: Buffer.from(images[id - 1].bytes).toString("base64") };
  }

  const seen = { nowMs: 0, signals: {}, changes: [], notices: {}, settings: {} };
  const player = new Player({ chip, module: modules.get(chip) }, (report) => {
    if (report.kind === "halted") throw new Error(report.reason);
    if (report.kind === "notice") seen.notices[report.about] = report.notice.text;
    if (report.kind === "recording") seen.recording = report.recording;
    if (report.kind === "settings")
      seen.settings = Object.fromEntries(report.settings.map(({ name, value }) => [name, value]));
    if (report.kind !== "frame") return;
    seen.position = report.frame.position;
    seen.nowMs = report.frame.nowUs / 1000;
    for (const [atUs, signal, value] of report.frame.changes) {
      seen.signals[signal] = value;
      if (signal !== "input") seen.changes.push({ t: atUs / 1000, signal, value });
    }
  });
  player.handle({ kind: "start", board, build: await build(policy) });

  return {
    seen,
    handle: (order) => player.handle(order),
    act: (action) => player.handle({ kind: "act", action }),
    swap: async (name) => player.handle({ kind: "swap", build: await build(name) }),
    /** Lets that much real time pass. */
    wait(ms) {
      for (let gone = 0; gone < ms; gone += TICK_MS) player.tick(TICK_MS);
    },
    jump(goal) {
      player.handle({ kind: "jump", goal });
      while (player.tick(0));
    },
    /** Saves the run, and plays the file as `catnap sim` does. */
    async replay() {
      player.handle({ kind: "record" });
      player.tick(0);
      const origin = { board: boardName, policy, images };
      const file = saveScenario(project, origin, seen.recording);
      const changes = [];
      return { ...(await simulate(file, { onChange: (change) => changes.push(change) })), changes };
    },
  };
}
