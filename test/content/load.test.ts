import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { describeContent } from "../../extension/content/describe.ts";
import { loadContent, overlayNotices } from "../../extension/content/load.ts";
import { installedPackages } from "../../extension/content/packages.ts";
import { trust } from "../../extension/content/trust.ts";
import { endpointOf, variablesOf } from "../../extension/content/variables.ts";
import { contentWith } from "../support/incident.ts";
import { writeTree } from "../support/sandbox.ts";

const overlay = (text, files) => ({ "overlay.yaml": text, ...files });
const offOf = ({ overlays }, id) => overlays.findLast(({ config }) => config.id === id).off;

it("merges by priority first, then by place, and says what shadows what", async () => {
  const content = await contentWith(
    overlay("id: high\npriority: 5\npromptPreamble: H\ndefaultSkills: [a]\nprobes: [{ id: p, command: echo high }]", {
      "templates/5xx-spike.md": "---\nlabel: Ours\n---\nOur directive.",
    }),
    overlay("id: low\npromptPreamble: L\ndefaultSkills: [a, b]\nprobes: [{ id: p, command: echo low }]"),
  );
  expect(content.probes.filter(({ id }) => id === "p")).toMatchObject([{ command: "echo high", shadows: ["low"] }]);
  expect(content.preambles.slice(-2)).toEqual(["L", "H"]);
  expect(content.defaultSkills.filter((name) => name.length === 1)).toEqual(["a", "b"]);
  const template = content.templates.find(({ id }) => id === "5xx-spike");
  expect(template).toMatchObject({ label: "Ours", directive: "Our directive.", shortcut: "5xx" });
  expect(describeContent(content, [])).toMatch(/high: 5xx-spike \(shadows base\).*high: p \(shadows low\)/s);
});

it("says why an overlay is off, and loads the others", async () => {
  process.env.ACME_TOKEN = "set";
  const content = await contentWith(
    overlay("id: lower"),
    overlay("id: bad\nprobes:\n  - id: p\n    label: no command", { "guardrails/own.yaml": "" }),
    overlay("id: needy\nneeds: [no-such-cli, $ACME_URL]\ndisable: [git]"),
    overlay("id: base"),
    overlay("id: future\nversion: 99"),
    overlay('id: either\nneeds: ["no-such-cli|{{acmeLog}}"]'),
    overlay("id: top\nneeds: [cat, ACME_TOKEN]\ndisable: [lower, oom-crash, base]\nvariables: { acmeLog: x }"),
  );
  expect(
    ["lower", "bad", "needy", "base", "future", "either", "top", "git", "example-org"].map((id) => offOf(content, id)),
  ).toEqual([
    "disabled by top",
    "it has errors",
    "no-such-cli is not on PATH, $ACME_URL is not set",
    'the id "base" is reserved',
    "it has errors",
    undefined,
    undefined,
    undefined,
    "an example, to copy",
  ]);
  expect(content.overlays[0]).toMatchObject({ origin: "base", off: undefined });
  expect(content.guardrailFiles.at(-1).source).toBe("bad");
  expect(content.templates.map(({ id }) => id)).not.toContain("oom-crash");
  expect(overlayNotices(content, "")[0]).toMatch(/"bad" is off: .*overlay\.yaml:3: Probe "p" has 0 sources/);
});

it("reads an overlay as people save it", async () => {
  const files = overlay("id: saved\npromptPreamble: |\n  café\n", {
    "templates/t.md": "---\nlabel: Tée\n---\nLook.\n",
  });
  const savers = [
    (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text) => Buffer.from(text, "utf16le").swap16(),
    (text) => Buffer.from(text, "latin1"),
  ];
  for (const save of savers) {
    const content = await contentWith(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)])),
    );
    expect([content.preambles.at(-1), content.templates.at(-1).label]).toEqual(["café\n", "Tée"]);
  }
});

it("reads a number in quotes as that number", async () => {
  const content = await contentWith(overlay('id: quoted\nreadTimeoutSeconds: "45"'));
  expect(content.readTimeoutSeconds).toBe(45);
});

it("holds a project's overlay and packages back until each is trusted as it is", async () => {
  await contentWith();
  const cwd = writeTree({
    ".pi/incident/overlay.yaml": "id: project",
    ".pi/incident/check.sh": "true",
    ".pi/settings.json": JSON.stringify({ packages: ["../vendor"] }),
    "vendor/overlay.yaml": "id: vendor\ndisable: [git]",
  });
  const state = async () => {
    const content = await loadContent({ cwd });
    return ["project", "vendor", "git"].map((id) => offOf(content, id));
  };
  expect(await state()).toEqual(["not trusted yet", "not trusted yet", undefined]);
  (await loadContent({ cwd })).overlays.forEach(trust);
  expect(await state()).toEqual([undefined, undefined, "disabled by vendor"]);
  writeFileSync(join(cwd, ".pi/incident/check.sh"), "false");
  expect((await state())[0]).toBe("changed since you trusted it");
});

it("finds packages where Pi puts them", () => {
  const sources = {
    "npm:@acme/overlay@1.2.0": "npm/node_modules/@acme/overlay",
    "git:github.com/acme/a@v1": "git/github.com/acme/a",
    "git:git@github.com:acme/b.git": "git/github.com/acme/b",
    "https://git.example.com/acme/c": "git/git.example.com/acme/c",
    "ssh://git@git.example.com:2222/acme/d.git": "git/git.example.com/acme/d",
    "git:git://127.0.0.1:9418/acme/e.git": "git/127.0.0.1/acme/e",
    "./local": "local",
  };
  const base = writeTree({
    "settings.json": JSON.stringify({
      packages: Object.keys(sources).map((source, index) => (index % 2 ? { source } : source)),
    }),
    ...Object.fromEntries(Object.values(sources).map((dir) => [`${dir}/overlay.yaml`, ""])),
  });
  expect(installedPackages(base).map(({ dir }) => dir)).toEqual(Object.values(sources).map((dir) => join(base, dir)));
});

it("layers variables, and lets no service name choose an endpoint", async () => {
  const content = await contentWith(
    overlay(`id: v
variables: { a: default, b: default, c: default }
environments: { prod: { b: prod, c: prod } }
services: { api: { variables: { c: api } }, bare: }`),
  );
  const variables = variablesOf(content, { service: "api", environment: "prod" });
  expect(variables).toMatchObject({ a: "default", b: "prod", c: "api" });
  expect(endpointOf({ url: "http://{{b}}.example" }, variables).url).toBe("http://prod.example");
  expect(endpointOf({ url: "http://{{service}}.example" }, variables)).toBeUndefined();
});
