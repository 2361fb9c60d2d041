import { Bundle } from "../bundle.js";

export const PLAY_PAGE = new Bundle("play", {
  "index.html": "page/index.html",
  "icon.svg": "page/icon.svg",
  "page.css": "page/page.css",
  "page.js": "page/main.ts",
  "worker.js": "worker/main.ts",
});
