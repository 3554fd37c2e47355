import { chmodSync, chownSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, LOOPBACK } from "./net.ts";
import type { Scope, Started } from "./scope.ts";

const NOBODY = { uid: 65_534, gid: 65_534 };

export interface Postgres extends Started {
  port: number;
  /** For the superuser `postgres`, who needs no password. */
  url: string;
  /** Runs statements through psql and returns the rows, unaligned. */
  sql(text: string): Promise<string>;
}

export async function startPostgres(
  scope: Scope,
  options: { settings?: Record<string, string | number>; log?: string } = {},
): Promise<Postgres> {
  const dir = scope.folder("postgres");
  const data = join(dir, "data");
  // Postgres refuses to run as root.
  const user = process.getuid?.() === 0 ? NOBODY : undefined;
  if (user) {
    chmodSync(scope.dir, 0o711);
    chownSync(dir, user.uid, user.gid);
  }
  const initdb = ["-D", data, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"];
  await scope.run("initdb", initdb, { cwd: dir, user });

  const port = await freePort();
  const settings = {
    fsync: "off",
    shared_buffers: "16MB",
    log_line_prefix: "%m [%p] %q%u@%d ",
    ...options.settings,
    port,
    listen_addresses: LOOPBACK,
    unix_socket_directories: "",
  };
  const flags = Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  const server = await scope.start("postgres", ["-D", data, ...flags], {
    cwd: dir,
    user,
    log: options.log ?? join(dir, "postgresql.log"),
    // Its backends leave the process group, and only the server can end them and free its shared memory.
    stopSignal: "SIGQUIT",
    ready: () => isReady(data),
  });
  const url = `postgresql://postgres@${LOOPBACK}:${port}/postgres`;
  const sql = (text: string): Promise<string> => scope.run("psql", [url, "-XqAt", "-v", "ON_ERROR_STOP=1", "-c", text]);
  return { ...server, port, url, sql };
}

function isReady(data: string): boolean {
  try {
    return /^ready/m.test(readFileSync(join(data, "postmaster.pid"), "utf8"));
  } catch {
    return false;
  }
}
