import { mkdirSync, symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { isInsideScratch, judgeCommand, judgeFileRead, judgeTool } from "../../extension/guard/judge.ts";
import { tempDir, writeTree } from "../support/sandbox.ts";
import { judge, place, rules } from "./support.ts";

describe("a judgement", () => {
  it("names the part that decided, and why", () => {
    expect(judge("df -h && systemctl restart api | tail")).toMatchObject({
      verdict: "block",
      rule: "systemctl.write",
      part: "systemctl restart api",
      reason: "`systemctl restart` makes a change.",
    });
    expect(judge("ssh web-1 'uptime; kill 42'").part).toBe("kill 42");
  });

  it("lists the commands inside wrappers too", () => {
    expect(judge(`ssh web-1 "grep -c 'a b' log | sort"`).commands).toEqual([
      ["ssh", "web-1", "grep -c 'a b' log | sort"],
      ["grep", "-c", "a b", "log"],
      ["sort"],
    ]);
  });

  it.each([
    ["df", false],
    ["cat /etc/shadow", false],
    ["redis-cli keys '*'", false],
    ["sudo dmesg", false],
    ["acmectl status", true],
    ["python3 check.py", true],
    ["rm x", true],
  ])("says whether %s may change something", (command, mayChange) => {
    expect(judge(command).mayChange).toBe(mayChange);
  });

  it.each([
    ["rm -rf /", true],
    ["rm -rf ~", true],
    ['rm -rf "$BUILD"/*', true],
    ["rm x; sudo mkfs.ext4 /dev/sdb", true],
    ["ssh db-1 \"psql -c 'drop database shop'\"", true],
    ["psql -c 'delete from jobs'", true],
    ["kubectl delete namespace shop", true],
    ["terraform destroy", true],
    ["cat image > /dev/sda", true],
    ["psql -c 'delete from jobs where id = 1'", false],
    ["rm -rf /var/cache/app/tmp", false],
    ["systemctl restart api", false],
  ])("says whether %s is irreversible", (command, irreversible) => {
    expect(judge(command)).toMatchObject({ verdict: "block", irreversible });
  });

  it.each([
    ["tail -f app.log | grep 504", true],
    ["ssh web-1 journalctl -fu api", true],
    ["watch df", true],
    ["ping db", true],
    ["ping -c 3 db", false],
    ["top -bn1", false],
    ["tail -n 5 app.log", false],
  ])("says whether %s follows", (command, follow) => {
    expect(judge(command)).toMatchObject({ verdict: "allow", follow });
  });

  it("holds no terminal escapes from the command", () => {
    expect(judge("$'\\e[2Jwipe' x").reason).toBe("The guard does not know `wipe`.");
  });
});

describe("grants", () => {
  it("let that program and verb run, and no other", () => {
    const { grants } = judge("acmectl status api | grep up; ssh web-1 fleet list");
    expect(grants).toEqual(["acmectl status", "fleet list"]);
    const granted = new Set(grants);
    expect(judge("acmectl status db; fleet list", { granted })).toMatchObject({ verdict: "allow", rule: "granted" });
    expect(judge("acmectl restart api", { granted }).verdict).toBe("ask");
    expect(judge("acmectl --env status restart", { granted }).verdict).toBe("ask");
    expect(judge("./acmectl status", { granted }).verdict).toBe("ask");
    expect(judge("acmectl status > out", { granted }).verdict).toBe("block");
    expect(judge("sudo acmectl status", { granted }).verdict).toBe("block");
  });

  it("for a secret or heavy read cover only that read", () => {
    const granted = new Set(["cat .env", "redis-cli keys '*'"].flatMap((command) => judge(command).grants));
    expect(judge("cat .env; redis-cli keys 'a*'", { granted }).verdict).toBe("allow");
    expect(judge("cat /etc/shadow", { granted }).verdict).toBe("ask");
    expect(judge("redis-cli monitor", { granted }).verdict).toBe("ask");
  });

  it.each([
    "python3 -c 1",
    "acmectl status; node x.js",
    "./check.sh",
    "check.sh",
    "acmectl exec web-1",
    "acmectl $VERB",
    "echo x | acmectl",
    "sudo dmesg",
    'eval "$STEP"',
    "psql -f x.sql",
    "psql -c 'select purge()'",
    "PATH=/tmp ls",
    "if",
  ])("are not offered for %s", (command) => {
    expect(judge(command)).toMatchObject({ verdict: "ask" });
    expect(judge(command).grants).toBeUndefined();
  });
});

describe("the scratch folder", () => {
  const outside = tempDir();
  const scratchDir = join(tempDir(), "scratch");
  mkdirSync(join(scratchDir, "plain"), { recursive: true });
  symlinkSync(outside, join(scratchDir, "out"));
  symlinkSync(join(outside, "missing"), join(scratchDir, "dangling"));

  it.each([
    ["a.log", true],
    ["plain/new/a.log", true],
    ["plain/../a.log", true],
    ["../a.log", false],
    ["../scratch2/a.log", false],
    ["out/a.log", false],
    ["out/../a.log", false],
    ["missing/../../a.log", false],
    ["dangling", false],
  ])("holds %s: %s", (path, inside) => {
    expect(judge(`df > "$INCIDENT_SCRATCH/${path}"`, { scratchDir }).verdict).toBe(inside ? "allow" : "block");
    expect(isInsideScratch(`@${scratchDir}/${path}`, { cwd: outside, scratchDir })).toBe(inside);
    expect(isInsideScratch(path, { cwd: scratchDir, scratchDir })).toBe(inside);
  });

  it("takes a name that the text does not show only where no link could be meant", () => {
    expect(judge("df > $INCIDENT_SCRATCH/plain/$(hostname)", { scratchDir }).verdict).toBe("allow");
    expect(judge("df > $INCIDENT_SCRATCH/$(hostname)", { scratchDir }).verdict).toBe("block");
  });

  it("does not exist without an incident", () => {
    expect(judge("df > $INCIDENT_SCRATCH/a", { scratchDir: undefined }).verdict).toBe("block");
    expect(isInsideScratch("a", { cwd: outside })).toBe(false);
  });
});

it("suspects a wildcard only where a file's name looks like a flag", () => {
  expect(judge("sed -n 1p *", { cwd: writeTree({ "a.log": "" }) }).verdict).toBe("allow");
  expect(judge("sed -n 1p *", { cwd: writeTree({ "a.log": "", "-i": "" }) }).verdict).toBe("ask");
});

describe("reading a file", () => {
  const cwd = writeTree({ "tls/api.key": "", "notes.md": "" });
  symlinkSync(join(cwd, "tls/api.key"), join(cwd, "innocent"));

  it.each(["~/.ssh/id_rsa", "@~/.aws/credentials", "~/.ssh/", "tls/../.env", "innocent", `${homedir()}/.PGPASS`])(
    "asks for %s",
    (path) => {
      expect(judgeFileRead(path, rules, { cwd })).toMatchObject({ verdict: "ask", mayChange: false });
    },
  );

  it.each(["notes.md", "~/.ssh/id_rsa.pub", "/var/log/syslog", ".", "notes.md/x"])("allows %s", (path) => {
    expect(judgeFileRead(path, rules, { cwd }).verdict).toBe("allow");
  });

  it("follows links from the shell too, and honours a grant", () => {
    expect(judge("head innocent", { cwd }).rule).toBe("secret-path");
    const granted = new Set(judgeFileRead(".env", rules, { cwd }).grants);
    expect(judgeFileRead(".env", rules, { cwd, granted }).verdict).toBe("allow");
  });
});

describe("another package's tool", () => {
  it("asks, unless its hint or a grant clears it", () => {
    const { verdict, grants } = judgeTool("grafana_query", rules, {});
    expect(verdict).toBe("ask");
    expect(judgeTool("grafana_query", rules, { granted: new Set(grants) }).verdict).toBe("allow");
    expect(judgeTool("grafana_query", rules, { readOnlyHint: true }).verdict).toBe("allow");
  });

  it.each(["powershell", "subagent", "mcp__box__run_command"])("%s always asks", (name) => {
    const judgement = judgeTool(name, rules, { readOnlyHint: true, granted: new Set([`tool ${name}`]) });
    expect(judgement.verdict).toBe("ask");
    expect(judgement.grants).toBeUndefined();
  });
});

describe("limits", () => {
  const nested = (depth) => `${"echo $(".repeat(depth)}date${")".repeat(depth)}`;

  it("refuse more than 64 KB", () => {
    expect(judge(`echo ${"a".repeat(65_536 - 5)}`).verdict).toBe("allow");
    expect(judge(`echo ${"é".repeat(32_768)}`)).toMatchObject({ verdict: "block", rule: "limit.size" });
  });

  it("refuse more than 32 levels", () => {
    expect(judge(nested(32)).verdict).toBe("allow");
    for (const command of [nested(33), nested(5000), `${"nice ".repeat(40)}df`, "f() { f; }; f"]) {
      expect(judge(command)).toMatchObject({ verdict: "block", rule: "limit.depth" });
    }
  });

  it("leave room for the longest plain line", () => {
    expect(judge("grep -c ERROR app.log | sort -n; ".repeat(1900)).verdict).toBe("allow");
  });

  it("stop following a line that multiplies", () => {
    expect(judge(`a=xx; ${'a="$a$a"; '.repeat(60)}echo $a`)).toMatchObject({ verdict: "ask", rule: "limit.work" });
  });

  it("ask when the guard itself fails, and keep a block already found", () => {
    const failing = { ...rules, program: (name) => (name === "df" ? JSON.parse("{") : rules.program(name)) };
    expect(judgeCommand("df", failing, place)).toMatchObject({ verdict: "ask", rule: "guard.error" });
    expect(judgeCommand("rm x; df", failing, place).verdict).toBe("block");
  });
});
