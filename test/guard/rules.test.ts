import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkExamples } from "../../extension/guard/examples.ts";
import { judgeCommand, judgeFileRead, judgeTool } from "../../extension/guard/judge.ts";
import { loadRules } from "../../extension/guard/rules.ts";
import { readText } from "../../extension/shared/files.ts";
import { PACKAGE_ROOT } from "../../extension/shared/paths.ts";
import { tempDir } from "../support/sandbox.ts";
import { BASE, place, withOverlay } from "./support.ts";

const verdicts = (rules, ...commands) => commands.map((command) => judgeCommand(command, rules, place).verdict);
const ACME = "programs:\n  - names: [acmectl]\n    read: [status]\n    write: [restart]\n";

describe("an overlay", () => {
  it("works as the manual's examples say", async () => {
    const manual = readText(join(PACKAGE_ROOT, "docs/guardrail-rules.md"));
    const [program, flagRules, lifting] = [...manual.matchAll(/```yaml\n(.*?)```/gs)].map(([, yaml]) => yaml);
    const rules = await withOverlay(program + flagRules + lifting.replace("programs:\n", ""));
    expect(rules.problems).toEqual([]);
    expect(checkExamples(rules, "acme")).toEqual([]);
    expect(verdicts(rules, "acmectl restart api --dry-run", "acmectl exec -u app web-1 cat /etc/hosts")).toEqual([
      "allow",
      "allow",
    ]);
    expect(verdicts(rules, "acmectl status -o x", "acmectl exec web-1 rm x")).toEqual(["block", "block"]);
    expect(verdicts(rules, "systemctl restart canary", "systemctl restart canary db")).toEqual(["ask", "block"]);
    expect(rules.lifts).toEqual([{ source: "acme", rule: "systemctl.write" }]);
  });

  it("adds to a known program, and cannot loosen it in passing", async () => {
    const rules = await withOverlay(`
programs:
  - names: [systemctl]
    read: [restart, frobnicate]
    write: [cat]
    rules: [{ id: quiet, verb: [stop], is: read }]
  - { names: [rm], default: read }
patterns: [{ id: kill, match: "kill .*", is: read }]`);
    expect(verdicts(rules, "systemctl -H web-1 frobnicate", "systemctl status")).toEqual(["allow", "allow"]);
    for (const command of ["systemctl cat api", "systemctl restart api", "systemctl stop api", "rm x", "kill 42"]) {
      expect(verdicts(rules, command), command).toEqual(["block"]);
    }
  });

  it("clears or lifts by a pattern only when that is the whole command", async () => {
    const rules = await withOverlay(`
patterns:
  - { id: health, match: 'fleet health( \\w+)?', is: read }
  - { id: canary, match: systemctl restart canary, is: read, lifts: [systemctl.write] }
  - { id: prod, match: prod-db, is: write }`);
    expect(verdicts(rules, "fleet health api", "ssh a systemctl restart canary", "ping -c1 prod-db2")).toEqual([
      "allow",
      "allow",
      "allow",
    ]);
    expect(verdicts(rules, "wipe fleet health", "sh -c 'fleet health ; wipe'")).toEqual(["ask", "ask"]);
    expect(verdicts(rules, "systemctl restart canary db", "ssh a 'ping prod-db'")).toEqual(["block", "block"]);
  });

  it("teaches functions, endpoints, tools and secret paths", async () => {
    const rules = await withOverlay(`
dialects: [{ names: [postgres], functions: { read: [queue_depth] } }]
endpoints: [{ id: lookup, paths: [/lookup], methods: [POST], is: read }]
tools: { read: ["grafana_*"], write: [grafana_delete] }
secretPaths: ["/srv/keys/**"]`);
    expect(verdicts(rules, "psql -c 'select queue_depth()'", "curl -d id=1 api/lookup")).toEqual(["allow", "allow"]);
    expect(judgeTool("grafana_query", rules).verdict).toBe("allow");
    expect(judgeTool("grafana_delete", rules, { readOnlyHint: true }).verdict).toBe("block");
    expect(judgeFileRead("/srv/keys/a/b", rules, place).verdict).toBe("ask");
  });

  it("has a wrong example reported at its line", async () => {
    const rules = await withOverlay(
      `${ACME}    examples:\n      allow:\n        - acmectl status\n        - acmectl restart\n`,
    );
    expect(checkExamples(rules, "acme")).toMatchObject([
      {
        file: expect.stringMatching(/acme.yaml$/),
        line: 8,
        message: expect.stringContaining("acmectl.write says block"),
      },
    ]);
  });

  it.each([
    ["a byte-order mark and CRLF", Buffer.from(`\ufeff${ACME.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${ACME}`, "utf16le")],
  ])("may be saved with %s", async (_, bytes) => {
    expect(verdicts(await withOverlay(bytes), "acmectl status", "acmectl restart")).toEqual(["allow", "block"]);
  });

  it("is read again when it changes", async () => {
    const files = [{ path: join(tempDir(), "acme.yaml"), source: "acme" }];
    writeFileSync(files[0].path, ACME);
    expect(verdicts(await loadRules(files), "acmectl status")).toEqual(["allow"]);
    writeFileSync(files[0].path, ACME.replace("read", "irreversible"));
    expect(verdicts(await loadRules(files), "acmectl status")).toEqual(["block"]);
  });
});

describe("a broken pack", () => {
  it.each([
    ["bad YAML", "programs:\n  - names: [df\n", 3],
    ["a misspelt key", "programs:\n  - names: [df]\n    wirte: [x]\n", 3],
    ["an unknown effect", "programs:\n  - names: [df]\n    default: deny\n", 3],
    ["a bad regular expression", "patterns:\n  - id: a\n    match: 'df ('\n    is: write\n", 3],
    ["a rule without a result", "programs:\n  - names: [df]\n    rules:\n      - { id: a, flag: [-h] }\n", 4],
  ])("with %s makes everything ask, and writes stay blocked", async (_, yaml, line) => {
    const rules = await withOverlay(yaml);
    expect(rules.problems).toMatchObject([{ line }]);
    const read = judgeCommand("df -h", rules, place);
    expect(read).toMatchObject({ verdict: "ask", reason: expect.stringContaining(`acme.yaml:${line}`) });
    expect(read.grants).toBeUndefined();
    expect(verdicts(rules, "rm x")).toEqual(["block"]);
    expect(judgeTool("lookup", rules, { readOnlyHint: true }).verdict).toBe("ask");
    expect(judgeFileRead("notes.md", rules, place).verdict).toBe("ask");
  });

  it("may be one that is gone", async () => {
    const rules = await loadRules([...BASE, { path: "/nowhere/acme.yaml", source: "acme" }]);
    expect(judgeCommand("df", rules, place).reason).toContain("does not exist");
  });

  it("and no pack at all, lets no program run", async () => {
    expect(verdicts(await loadRules([]), "df", "rm x")).toEqual(["ask", "ask"]);
  });
});
