import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { isIsolated, listDir } from "../content/discover.ts";
import { installedPackages, piSettings } from "../content/packages.ts";
import { agentDir, expandHome, PACKAGE_ROOT } from "../shared/paths.ts";

/** The user's own extensions, which may supply the model's provider. */
function userExtensions(): string[] {
  const base = agentDir();
  const packages = installedPackages(base).filter(
    ({ name = "", extensions }) => extensions.length && !["pi-incident", "pi-sre-mode"].includes(name),
  );
  const isLoadable = (path: string): boolean =>
    statSync(path, { throwIfNoEntry: false })?.isDirectory()
      ? ["index.ts", "index.js", "package.json"].some((entry) => existsSync(join(path, entry)))
      : /\.[jt]s$/.test(path) && existsSync(path);
  const named = (piSettings(base).extensions ?? []).map((path) => resolve(base, expandHome(path)));
  return [...packages.map(({ dir }) => dir), ...[...listDir(join(base, "extensions")), ...named].filter(isLoadable)];
}

/** Arguments that make Pi load this copy of the package and the user's extensions, and none of the project's. */
export function extensionArguments(): string[] {
  const loads = [PACKAGE_ROOT, ...(isIsolated() ? [] : userExtensions())].flatMap((path) => ["-e", path]);
  const alone = isIsolated() ? ["--no-skills", "--no-prompt-templates", "--no-context-files"] : [];
  return ["--no-extensions", ...alone, ...loads];
}

/** The Pi that this code runs in. */
export function currentPi(): string[] {
  const script = process.argv[1];
  return script && !script.startsWith("/$bunfs") && existsSync(script)
    ? [process.execPath, script]
    : [process.execPath];
}
