import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PACKAGE_ROOT, statePath } from "./paths.ts";

/**
 * Keeps a JSON value on disk until one of `files`, or this package, changes.
 * It spares a start the cost of loading a YAML parser. A cache that cannot be read or written is only slower.
 */
export async function cached<Value>(name: string, files: string[], compute: () => Promise<Value>): Promise<Value> {
  const path = statePath("cache", `${name}.json`);
  const key = [join(PACKAGE_ROOT, "package.json"), ...files].map(stamp).join("\n");
  try {
    const stored = JSON.parse(readFileSync(path, "utf8"));
    if (stored.key === key) return stored.value;
  } catch {}
  const value = await compute();
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(`${path}.${process.pid}`, JSON.stringify({ key, value }), { mode: 0o600 });
    renameSync(`${path}.${process.pid}`, path);
  } catch {}
  return value;
}

function stamp(file: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(file);
    return `${file} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return file;
  }
}
