/** The worker: the firmware and the chip model run here, so that the page never waits for them. */
import type { WorkerRequest, Report } from "../messages.js";
import { Player } from "./player.js";

const FRAME_MS = 16;

const report = (message: Report): void => postMessage(message);
const early: WorkerRequest[] = [];
let player: Player | undefined;

function tick(lastMs: number): void {
  const nowMs = performance.now();
  const hasMore = player?.tick(nowMs - lastMs);
  setTimeout(tick, hasMore ? 0 : FRAME_MS, nowMs);
}

addEventListener("message", async ({ data: request }: MessageEvent<WorkerRequest>) => {
  if (player) return player.handle(request);
  // The first request is the start. Those that come while the firmware loads keep their turn.
  if (early.push(request) > 1 || request.kind !== "start") return;
  try {
    const module = await WebAssembly.compileStreaming(fetch("firmware.wasm"));
    player = new Player({ chip: request.board.chip, module }, report);
    for (const waiting of early) player.handle(waiting);
    tick(performance.now());
  } catch (error) {
    report({ kind: "halted", reason: String(error) });
  }
});
