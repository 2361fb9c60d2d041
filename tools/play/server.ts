/**
 * Serves one page to this machine's own browser. No request names a file on disk: everything
 * that can be fetched is in a table.
 */
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { json } from "node:stream/consumers";
import { codeOf, InputError } from "../errors.js";
import type { BundledFiles } from "../bundle.js";
import type { BuildStatus, Recording, Setup } from "./messages.js";

const LOOPBACK = "127.0.0.1";
const MAX_RECORDING_BYTES = 32 << 20;

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy":
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

export interface Site {
  files: BundledFiles;
  setup(): Setup;
  /** Tells the latest status at once, then the rest as it comes. Returns what stops it. */
  follow(listener: (status: BuildStatus) => void): () => void;
  /** Returns the path of the scenario that it wrote. */
  save(recording: Recording): string;
}

export interface Server {
  url: string;
  close(): Promise<void>;
}

function reply(
  response: ServerResponse,
  status: number,
  body: string | Uint8Array,
  type = "text/plain; charset=utf-8",
): void {
  response.writeHead(status, { ...HEADERS, "content-type": type }).end(body);
}

function streamStatus(site: Site, response: ServerResponse): void {
  response.writeHead(200, { ...HEADERS, "content-type": "text/event-stream" });
  const stop = site.follow((status) => response.write(`data: ${JSON.stringify(status)}\n\n`));
  response.on("close", stop);
}

async function save(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  // Any site that the user has open can post to loopback, but the browser says which one it is.
  if (request.headers.origin !== `http://${request.headers.host}`) {
    return reply(response, 403, "Only the page itself may save a scenario.");
  }
  if (!(Number(request.headers["content-length"]) <= MAX_RECORDING_BYTES)) {
    return reply(response, 413, `A recording is at most ${MAX_RECORDING_BYTES >> 20} MiB.`);
  }
  reply(response, 201, site.save((await json(request)) as Recording));
}

async function answer(
  site: Site,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  // Another site's name can be made to resolve to loopback. The port may be a forwarded one.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(request.headers.host ?? "")) {
    return reply(response, 403, `Open this page as ${LOOPBACK} or localhost.`);
  }
  const name = (request.url ?? "").split("?")[0].slice(1) || "index.html";
  if (request.method === "POST" && name === "scenario") return save(site, request, response);
  if (request.method !== "GET") return reply(response, 405, "Only GET is served.");
  if (name === "news") return streamStatus(site, response);
  const body = name === "setup.json" ? JSON.stringify(site.setup()) : site.files.get(name);
  if (body === undefined) return reply(response, 404, "There is no such file.");
  reply(response, 200, body, TYPES[extname(name)]);
}

/** Port 0 is any free one. */
export async function serve(site: Site, port: number): Promise<Server> {
  const server = createServer((request, response) => {
    answer(site, request, response).catch((error: unknown) => {
      reply(response, 400, error instanceof InputError ? error.message : "That is no recording.");
    });
  });
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    const code = codeOf(error);
    const why = code === "EADDRINUSE" ? "is in use" : `cannot be opened (${code})`;
    throw new InputError(`port ${port} ${why}. Name another, or leave --port out for a free one.`);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
