import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { findProgram } from "../../extension/shared/paths.ts";

const SYSTEM_FOLDERS = ["/usr/local/bin", "/usr/local/sbin", "/usr/bin", "/usr/sbin", "/bin", "/sbin"];
const POSTGRES_ROOT = "/usr/lib/postgresql";

/** `path`, then the folders where Debian keeps servers, which are not on an ordinary user's PATH. */
export function searchPath(path: string = process.env.PATH ?? ""): string {
  const majors = existsSync(POSTGRES_ROOT) ? readdirSync(POSTGRES_ROOT).sort((a, b) => Number(b) - Number(a)) : [];
  // Postgres comes first: /usr/bin/psql is a slow Perl wrapper around these.
  return [...majors.map((major) => join(POSTGRES_ROOT, major, "bin")), path, ...SYSTEM_FOLDERS].join(delimiter);
}

export function locate(name: string, path?: string): string | undefined {
  return name === "node" ? process.execPath : findProgram(name, searchPath(path));
}
