import { Bundle } from "../bundle.js";

/** The entry points are those that add the extensions to page/ and worker/. */
export const PLAY_PAGE = new Bundle("play", {
  "index.html": "page/index.html",
  "icon.svg": "page/icon.svg",
  "page.css": "../extensions/play.css",
  "page.js": "../extensions/play-page.ts",
  "layout-worker.js": "page/layout-worker.ts",
  "worker.js": "../extensions/play-worker.ts",
});
