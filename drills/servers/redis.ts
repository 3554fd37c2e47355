import { join } from "node:path";
import { freePort, LOOPBACK, listens } from "./net.ts";
import type { Scope, Started } from "./scope.ts";

export interface Redis extends Started {
  port: number;
  url: string;
  /** Runs one command through redis-cli and returns its reply. */
  command(...words: string[]): Promise<string>;
}

export async function startRedis(
  scope: Scope,
  options: { settings?: Record<string, string | number>; log?: string } = {},
): Promise<Redis> {
  const dir = scope.folder("redis");
  const port = await freePort();
  const settings = { save: "", ...options.settings, port, bind: LOOPBACK, dir };
  const flags = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const log = options.log ?? join(dir, "redis.log");
  const server = await scope.start("redis-server", flags, { log, ready: () => listens(port) });
  const url = `redis://${LOOPBACK}:${port}`;
  return { ...server, port, url, command: (...words) => scope.run("redis-cli", ["-u", url, ...words]) };
}
