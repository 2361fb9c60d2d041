/** `catnap play`: builds the policy and the firmware, serves the page, and follows the source. */
import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import { boardFile, loadBoard } from "../board/load.js";
import { buildPolicy, policyFile } from "../build/index.js";
import { firmwareBytes } from "../firmware/index.js";
import { PLAY_PAGE } from "./bundle.js";
import { boardFor, DEFAULT_BOARD, PROJECT_BOARD } from "./choose.js";
import { saveScenario } from "./save.js";
import { serve, type Server } from "./server.js";
import { checkPlayable, PolicyWatcher } from "./watch.js";

export interface PlayOptions {
  policy?: string;
  board?: string;
  /** 0 for any free one. */
  port: number;
  /** Where scenarios are saved. The default is the working directory. */
  project?: string;
  /** Gets a line for each build and each saved scenario. */
  say?(line: string): void;
}

export interface Play extends Server {
  board: string;
  /** The policy's file. */
  source: string;
}

function shown(path: string): string {
  const near = relative(".", path);
  return near.startsWith("..") ? resolve(path) : near;
}

/** A shipped name stays one, and anything else becomes a path that holds from any folder. */
function pinned(given: string, file: string): string {
  return given === file ? resolve(file) : given.toLowerCase();
}

export async function startPlay(options: PlayOptions): Promise<Play> {
  const { project = ".", say } = options;
  const usualBoard = existsSync(PROJECT_BOARD) ? PROJECT_BOARD : DEFAULT_BOARD;
  const policy = options.policy ?? loadBoard(options.board ?? usualBoard).policy;
  const file = policyFile(policy);
  const built = await buildPolicy(file);
  const boardName = options.board ?? (options.policy ? boardFor(built.image, file) : usualBoard);
  const board = loadBoard(boardName);
  checkPlayable(built.image, board);

  const source = shown(file);
  const watcher = new PolicyWatcher(source, board, built);
  const files = await PLAY_PAGE.load();
  files.set("firmware.wasm", await firmwareBytes(board.chip));
  const origin = {
    board: pinned(boardName, boardFile(boardName)),
    policy: pinned(policy, file),
    images: watcher.images,
  };
  const server = await serve(
    {
      files,
      setup: () => ({ board, source, build: watcher.latest }),
      follow: (listener) => watcher.follow(listener),
      save(recording) {
        const path = shown(saveScenario(project, origin, recording));
        say?.(`Saved ${path}`);
        return path;
      },
    },
    options.port,
  );
  watcher.follow((status) => {
    if (status.kind === "failed") say?.(status.message);
    if (status.kind === "built" && status.build.id > 1) say?.(`Build ${status.build.id} is ready.`);
  });
  void watcher.watch();
  return {
    url: server.url,
    board: board.name,
    source,
    close() {
      watcher.stop();
      return server.close();
    },
  };
}
