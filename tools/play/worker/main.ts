/** The worker: the firmware and the chip model run here, so that the page never waits for them. */
import type { Order, Report } from "../messages.js";
import { Player } from "./player.js";

const FRAME_MS = 16;

const report = (message: Report): void => postMessage(message);
const early: Order[] = [];
let player: Player | undefined;

function tick(lastMs: number): void {
  const nowMs = performance.now();
  const hasMore = player?.tick(nowMs - lastMs);
  setTimeout(tick, hasMore ? 0 : FRAME_MS, nowMs);
}

addEventListener("message", async ({ data: order }: MessageEvent<Order>) => {
  if (player) return player.obey(order);
  // The first order is the start. Those that come while the firmware loads keep their turn.
  if (early.push(order) > 1 || order.kind !== "start") return;
  try {
    const module = await WebAssembly.compileStreaming(fetch("firmware.wasm"));
    player = new Player({ chip: order.board.chip, module }, report);
    for (const waiting of early) player.obey(waiting);
    tick(performance.now());
  } catch (error) {
    report({ kind: "halted", reason: String(error) });
  }
});
