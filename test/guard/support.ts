import { readdirSync } from "node:fs";
import { join } from "node:path";
import { judgeCommand } from "../../extension/guard/judge.ts";
import { loadRules } from "../../extension/guard/rules.ts";
import { PACKAGE_ROOT } from "../../extension/shared/paths.ts";
import { tempDir, writeTree } from "../support/sandbox.ts";

const packs = join(PACKAGE_ROOT, "guardrails");
export const BASE = readdirSync(packs).map((name) => ({ path: join(packs, name), source: "base" }));
export const rules = await loadRules(BASE);
export const place = { cwd: tempDir(), scratchDir: tempDir() };

/** The commands in these tests are text for the guard. None is ever run. */
export const judge = (command, options) => judgeCommand(command, rules, { ...place, ...options });

export function withOverlay(yaml) {
  return loadRules([...BASE, { path: join(writeTree({ "acme.yaml": yaml }), "acme.yaml"), source: "acme" }]);
}
