import { basename, dirname, resolve } from "node:path";
import { type Static, type TSchema, Type } from "typebox";
import { messageOf, type Problem } from "../shared/errors.ts";
import { readText } from "../shared/files.ts";
import { expandHome } from "../shared/paths.ts";
import { type KeyPath, type Parsed, parseYaml } from "../shared/yaml.ts";
import { resolveZone } from "../time/zones.ts";
import type { OverlayFiles } from "./discover.ts";
import { type OverlayConfig, OverlaySchema, RoleSchema, TemplateSchema } from "./schema.ts";
import type { Overlay } from "./types.ts";

const PROBE_SOURCES = ["command", "files", "promql", "sweep"] as const;
const SkillSchema = Type.Object({ name: Type.Optional(Type.String()) });

export type Document<Value> = Parsed<Value> & { file: string; body: string };

/** A YAML file, or a Markdown file's front matter and body. */
export function readDocument<Schema extends TSchema>(file: string, schema: Schema): Document<Static<Schema>> {
  const failed = (message: string, fix: string): Document<never> => ({
    file,
    body: "",
    lineOf: () => 1,
    problems: [{ file, line: 1, message, fix }],
  });
  let text: string;
  try {
    text = readText(file);
  } catch (error) {
    return failed(messageOf(error), "An overlay is a folder with a readable overlay.yaml, and files under 1 MB.");
  }
  if (!/\.md$/i.test(file)) return { file, body: text, ...parseYaml(file, text, schema) };
  const [whole = "", blank = "", frontMatter = ""] = /^(\s*)---[ \t]*\n((?:.*\n)*?)---[ \t]*(?:\n|$)/.exec(text) ?? [];
  if (!whole && /^\s*---/.test(text)) return failed("The front matter is never closed.", "End it with a line of ---.");
  const firstLine = blank.split("\n").length + 1;
  return { file, body: text.slice(whole.length).trim(), ...parseYaml(file, frontMatter, schema, firstLine) };
}

/** Reads one overlay folder. It never throws: whatever is wrong is in `problems`. */
export function readOverlay(files: OverlayFiles): Overlay {
  const problems: Problem[] = [];
  const read = <Schema extends TSchema>(file: string, schema: Schema): Document<Static<Schema>> => {
    const document = readDocument(file, schema);
    problems.push(...document.problems);
    return document;
  };
  const check = ({ file, lineOf }: Document<unknown>, path: KeyPath, fix: string, test: () => unknown): void => {
    try {
      test();
    } catch (error) {
      problems.push({ file, line: lineOf(path), message: messageOf(error).replace(/(?<![.?])$/, "."), fix });
    }
  };
  const locate = (path: string): string => (/^\w+:\/\//.test(path) ? path : resolve(files.dir, expandHome(path)));

  const manifest = read(files.manifest, OverlaySchema);
  const config = manifest.value ?? { id: /^id: *["']?([\w.-]+)/m.exec(manifest.body)?.[1] ?? basename(files.dir) };
  checkConfig(config, (path, fix, test) => check(manifest, path, fix, test));
  locatePaths(config, locate);

  const templates = files.templates.flatMap((file) => {
    const document = read(file, TemplateSchema);
    if (!document.value) return [];
    const { id = stem(file), label = id, runbook, alerts = [] } = document.value;
    check(document, ["alerts"], REGEX_FIX, () => alerts.map((pattern) => new RegExp(pattern)));
    return [{ ...document.value, id, label, runbook: runbook && locate(runbook), directive: document.body }];
  });
  const roles = files.roles.flatMap((file) => {
    const { value, body } = read(file, RoleSchema);
    return value ? [{ id: stem(file), ...value, instructions: body }] : [];
  });
  // Skills are Pi's to validate.
  const skills = files.skills.map((file) => ({
    id: readDocument(file, SkillSchema).value?.name ?? basename(dirname(file)),
    file,
  }));
  const { prompts: promptFiles, guardrails: guardrailFiles, redaction: redactionFiles } = files;
  return { config, templates, roles, skills, promptFiles, guardrailFiles, redactionFiles, problems };
}

const REGEX_FIX = "Write a JavaScript regular expression, in single quotes.";

function stem(file: string): string {
  return basename(file).replace(/\.md$/i, "");
}

/** What a schema cannot say. Zones are settled here, so that the rest of the code can rely on them. */
function checkConfig(config: OverlayConfig, check: (path: KeyPath, fix: string, test: () => unknown) => void): void {
  const settleZone = (holder: { timezone?: string }, path: KeyPath): void =>
    check([...path, "timezone"], "Use the zone's IANA name.", () => {
      holder.timezone &&= resolveZone(holder.timezone);
    });
  settleZone(config, []);
  config.probes?.forEach((probe, index) => {
    const path = ["probes", index];
    settleZone(probe, path);
    check(path, `Give it exactly one of: ${PROBE_SOURCES.join(", ")}.`, () => {
      const sources = PROBE_SOURCES.filter((source) => probe[source]).length;
      if (sources !== 1) throw new Error(`Probe "${probe.id}" has ${sources} sources`);
    });
    check([...path, "skipIf"], REGEX_FIX, () => new RegExp(probe.skipIf ?? ""));
    for (const [at, { match }] of (probe.notable ?? []).entries()) {
      check([...path, "notable", at], REGEX_FIX, () => new RegExp(match));
    }
  });
}

function locatePaths(config: OverlayConfig, locate: (path: string) => string): void {
  config.reportLayout &&= locate(config.reportLayout);
  for (const service of Object.values(config.services ?? {})) service.runbook &&= locate(service.runbook);
  for (const endpoint of [config.prometheus, config.alertmanager])
    if (endpoint) endpoint.caFile &&= locate(endpoint.caFile);
}
