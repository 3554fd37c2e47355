import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { checkManifest, checkOverlay } from "../../extension/authoring/check.ts";
import { SCHEMAS } from "../../extension/authoring/schemas.ts";
import { listDir } from "../../extension/content/discover.ts";
import { PACKAGE_ROOT } from "../../extension/shared/paths.ts";
import { contentWith } from "../support/incident.ts";
import { cli, makeBin, tempDir, writeTree } from "../support/sandbox.ts";

const probe = (command) => `id: a\nprobes:\n  - id: p\n    command: ${command}\n`;

it.each([
  [{ "overlay.yaml": "id: a\nneeds: [x\npriority: 1" }, /overlay\.yaml:[23] Bad YAML/],
  [{ "overlay.yaml": "priority: 1" }, /overlay\.yaml:1 .*required.*id/],
  [{ "overlay.yaml": "id: a\n\npromptPreambel: x" }, /overlay\.yaml:3 Unknown key.*Did you mean "promptPreamble"/],
  [{ "overlay.yaml": "id: a\nscouts:\n  runner: screen" }, /:3 .*Use one of: process, tmux/],
  [{ "overlay.yaml": "id: a\ntimezone: Asia/Kolkota" }, /:2 Unknown time zone/],
  [{ "overlay.yaml": "id: a\ndefaultSkills:\n  - postmortem\n  - mitigaton" }, /:4 Unknown skill.*"mitigation"/],
  [{ "overlay.yaml": "id: a\nservices:\n  api:\n    runbook: gone.md" }, /:4 .*gone\.md does not exist/],
  [{ "overlay.yaml": probe("echo {{servcie}}") }, /:4 Unknown placeholder.*Did you mean "service"/],
  [{ "overlay.yaml": probe("systemctl restart {{service}}") }, /:4 The guard would stop "p" \(block\)/],
  [{ "overlay.yaml": probe("acmectl status") }, /:4 The guard would stop "p" \(ask\)/],
  [{ "overlay.yaml": `${probe("ls")}    templates: [5xx]` }, /:5 Unknown template.*"5xx-spike"/],
  [{ "overlay.yaml": `${probe("ls")}    skipIf: "("` }, /:5 Invalid regular expression/],
  [
    { "overlay.yaml": "id: a", "templates/t.md": "---\nlabel: T\ndefaultSince: soon\n---\nx" },
    /t\.md:3 Cannot read "soon"/,
  ],
  [{ "overlay.yaml": "id: a", "templates/t.md": "---\nlabel: T\nbody" }, /t\.md:1 The front matter is never closed/],
  [{ "overlay.yaml": `id: ${"[".repeat(5000)}${"]".repeat(5000)}` }, /overlay\.yaml:1 Bad YAML/],
  [{ "overlay.yaml": `id: a\n#${"x".repeat(2_000_000)}` }, /overlay\.yaml:1 .*the limit is 1 MB/],
])("check finds the problem in overlay %#", async (files, expected) => {
  const problems = await checkOverlay(writeTree(files), await contentWith());
  expect(problems.map(({ file, line, message, fix }) => `${file}:${line} ${message} ${fix}`)).toEqual([
    expect.stringMatching(expected),
  ]);
});

it("check runs the examples of an overlay's rules, and lets its probes use what they teach", async () => {
  const example = join(PACKAGE_ROOT, "overlays/example-org");
  const [pack] = listDir(join(example, "guardrails"));
  const rules = readFileSync(pack, "utf8");
  const wrong = rules.replace(/allow:/, "ask:");
  const check = async (text) =>
    checkOverlay(writeTree({ "overlay.yaml": "id: a", "guardrails/own.yaml": text }), await contentWith());
  expect(await check(rules)).toEqual([]);
  expect((await check(wrong))[0]).toMatchObject({
    file: expect.stringMatching(/own\.yaml$/),
    line: expect.any(Number),
  });
});

it("check passes every overlay that we ship", async () => {
  const content = await contentWith();
  for (const dir of listDir(join(PACKAGE_ROOT, "overlays"))) expect(await checkOverlay(dir, content)).toEqual([]);
});

it("check reports a missing manifest, and fails if the folder is meant for pi install", () => {
  expect(checkManifest(writeTree({ "overlay.yaml": "" }))).toMatchObject({ harmless: true });
  expect(checkManifest(writeTree({ ".git/HEAD": "" }))).toMatchObject({ harmless: false });
  expect(checkManifest(writeTree({ "package.json": "{}" })).message).toContain('no "pi" manifest');
});

it("init writes an overlay for the CLIs on PATH, valid also with its examples switched on", async () => {
  const dir = join(tempDir(), "acme");
  const env = { PATH: writeTree({ psql: "#!/bin/sh\n" }, makeBin()), PI_INCIDENT_OVERLAYS: "" };
  expect((await cli(["overlay", "init", dir], { env })).stdout).toContain("postgres");
  const text = readFileSync(join(dir, "overlay.yaml"), "utf8");
  expect(text).toContain("# postgresUrl:");
  expect(text).not.toContain("redisUrl");
  expect(await cli(["overlay", "check", dir], { env })).toMatchObject({ code: 0, stdout: "The overlay is valid.\n" });
  expect((await cli(["overlay", "init", dir], { env })).code).toBe(2);

  writeFileSync(join(dir, "overlay.yaml"), text.replace(/^# (?=[a-z]\w+:( |$)| )/gm, ""));
  expect(await cli(["overlay", "check", dir], { env })).toMatchObject({ code: 0 });
  writeFileSync(join(dir, "overlay.yaml"), "id: acme\nprobs: []");
  const failed = await cli(["overlay", "check", "."], { env, cwd: dir });
  expect(failed).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^overlay\.yaml:2: .*\n {2}Fix: Did you mean "probes"/),
  });
});

it("trust switches a project's overlay on", async () => {
  const cwd = writeTree({ ".pi/incident/overlay.yaml": "id: project" });
  expect((await cli(["overlay", "list"], { cwd })).stdout).toMatch(/project +project +off: not trusted yet/);
  await cli(["overlay", "trust"], { cwd });
  expect((await cli(["overlay", "list"], { cwd })).stdout).toMatch(/project +project +on/);
});

it.each(Object.entries(SCHEMAS))("schemas/%s.schema.json is current (npx jiti scripts/schemas.ts)", (name, schema) => {
  const shipped = JSON.parse(readFileSync(join(PACKAGE_ROOT, `schemas/${name}.schema.json`), "utf8"));
  expect(shipped).toEqual(JSON.parse(JSON.stringify(schema)));
});
