/** The device's end of a port, for `catnap device`. */
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Duplex } from "node:stream";
import { advertise, openPort, socketPath } from "./ports.js";

/** How much may wait for a host that has stopped reading. The rest is dropped, as on a chip. */
const BACKLOG_BYTES = 64 * 1024;

export interface Served {
  path: string;
  write(bytes: Uint8Array): void;
  close(): Promise<void>;
}

export interface Listeners {
  data(bytes: Uint8Array): void;
  gone(): void;
}

function writeOrDrop(stream: Duplex, bytes: Uint8Array): void {
  if (stream.writable && stream.writableLength < BACKLOG_BYTES) stream.write(bytes);
}

/** Serves a serial port that exists, such as one of a pair of pseudo-terminals. */
export async function serveSerial(path: string, listeners: Listeners): Promise<Served> {
  const port = await openPort(path);
  const gone = (): void => listeners.gone();
  port.stream.on("data", (bytes: Uint8Array) => listeners.data(bytes));
  port.stream.on("error", gone).on("close", gone);
  return { path, write: (bytes) => writeOrDrop(port.stream, bytes), close: () => port.close() };
}

/** Serves a socket that only this user can reach. Several commands may have it open at once. */
export async function serveSocket(listeners: Listeners): Promise<Served> {
  const folder = mkdtempSync(join(tmpdir(), "catnap-"));
  const path = socketPath(folder);
  const clients = new Set<Duplex>();
  const server = createServer((client) => {
    clients.add(client);
    client.on("data", (bytes: Uint8Array) => listeners.data(bytes));
    client.on("error", () => client.destroy()).on("close", () => clients.delete(client));
  });
  await once(server.listen(path), "listening");
  const withdraw = advertise(path);
  return {
    path,
    write: (bytes) => clients.forEach((client) => writeOrDrop(client, bytes)),
    async close() {
      withdraw();
      for (const client of clients) client.destroy();
      await once(server.close(), "close");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
