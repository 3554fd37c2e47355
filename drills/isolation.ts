import { cpSync, existsSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { overlayFiles } from "../extension/content/discover.ts";
import { readText } from "../extension/shared/files.ts";
import { agentDir, findProgram } from "../extension/shared/paths.ts";
import type { Scope } from "./servers/index.ts";

const EVERYDAY =
  "awk base64 basename bash cat cmp column comm cp curl cut date df diff dirname du echo env false fd find free grep " +
  "gzip head hostname id jq kill less ls lsof mkdir mv nl node nproc paste pgrep printf ps readlink realpath rg rm sed " +
  "seq sh sleep sort ss stat stty tac tail tee test timeout top touch tr true uname uniq uptime wc which xargs zcat";

/** The terminal, Pi's own settings, and the way to a model. */
const PASSED_ON = new RegExp(
  [
    "^(TERM.*|COLOR.*|NO_COLOR|FORCE_COLOR|COLUMNS|LINES|LANG|LC_.*|TZ|USER|LOGNAME|TMPDIR)$",
    "^PI_(?!INCIDENT_)",
    "_API_KEY$|^(ANTHROPIC|OPENAI|AZURE_OPENAI)_|^(COPILOT_GITHUB_TOKEN|HF_TOKEN|AWS_BEARER_TOKEN_BEDROCK|AWS_REGION)$",
    "^(HTTPS_PROXY|https_proxy|NODE_EXTRA_CA_CERTS)$",
  ].join("|"),
);

/** The keys by which an overlay names a team's real systems, or stays off without their tools. */
const REAL_SYSTEM_KEYS =
  "needs variables environments defaultEnvironment services targets connectorChecks prometheus alertmanager";

/** The investigation's whole environment: no way to the user's clusters, clouds, hosts or overlays. */
export function isolatedEnv(scope: Scope, programs: string[], from: NodeJS.ProcessEnv): Record<string, string> {
  const agent = from.PI_CODING_AGENT_DIR || agentDir();
  const models = join(agent, "models.json");
  const namedByModels = new Set(existsSync(models) ? readFileSync(models, "utf8").match(/\b[A-Z][A-Z0-9_]+\b/g) : []);
  const kept = Object.entries(from).filter(([name]) => PASSED_ON.test(name) || namedByModels.has(name));
  return {
    ...(Object.fromEntries(kept) as Record<string, string>),
    PATH: linkPrograms(scope, programs, from.PATH ?? ""),
    HOME: scope.folder("home"),
    NO_PROXY: "127.0.0.1,localhost",
    PI_CODING_AGENT_DIR: agent,
    PI_INCIDENT_ISOLATED: "1",
  };
}

function linkPrograms(scope: Scope, programs: string[], path: string): string {
  const bin = scope.folder("bin");
  for (const name of new Set([...EVERYDAY.split(" "), ...programs])) {
    const program = scope.find(name);
    if (program) symlinkSync(program, join(bin, name));
  }
  const pi = findProgram("pi", path);
  if (pi) linkPi(realpathSync(pi), join(bin, "pi"));
  return bin;
}

/** A package manager's shell wrapper finds Pi by its own path, so it must be called by that path. */
function linkPi(pi: string, link: string): void {
  if (/\.[cm]?js$/.test(pi)) symlinkSync(pi, link);
  else writeFileSync(link, `#!/bin/sh\nexec '${pi.replaceAll("'", "'\\''")}' "$@"\n`, { mode: 0o755 });
}

/** A copy of a team's overlay that keeps its knowledge and loses its addresses. */
export function borrowOverlay(scope: Scope, dir: string): string {
  const copy = scope.folder("team-overlay");
  const filter = (path: string): boolean => !/^[\\/](\.git|node_modules)$/.test(path.slice(dir.length));
  cpSync(dir, copy, { recursive: true, dereference: true, filter });
  const { manifest } = overlayFiles(copy, "environment");
  const config = parse(readText(manifest), { merge: true });
  for (const key of REAL_SYSTEM_KEYS.split(" ")) delete config[key];
  rmSync(manifest);
  writeFileSync(manifest, stringify(config));
  return copy;
}
