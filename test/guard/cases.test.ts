import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkExamples } from "../../extension/guard/examples.ts";
import { formatProblem } from "../../extension/shared/errors.ts";
import { PACKAGE_ROOT } from "../../extension/shared/paths.ts";
import { judge, rules } from "./support.ts";

const FIXTURES = join(PACKAGE_ROOT, "test/guard/fixtures");

// A line of a fixture is a verdict and a command, in which ⏎ is a line break.
describe.each(readdirSync(FIXTURES))("%s", (name) => {
  const lines = readFileSync(join(FIXTURES, name), "utf8").trimEnd().split("\n");
  it.each(lines)("%s", (line) => {
    const [, verdict, command] = /^(allow|ask|block) +(.+)$/.exec(line);
    const judgement = judge(command.replaceAll("⏎", "\n"));
    expect(judgement.verdict, judgement.reason).toBe(verdict);
    expect(judgement.rule).not.toBe("guard.error");
  });
});

describe("the built-in packs", () => {
  it("load without a problem, and lift nothing", () => {
    expect(rules.problems.map(formatProblem)).toEqual([]);
    expect(rules.lifts).toEqual([]);
  });

  it("agree with their own examples", () => {
    expect(rules.files.flatMap(({ examples }) => examples).length).toBeGreaterThan(1000);
    expect(checkExamples(rules).map(formatProblem)).toEqual([]);
  });
});

function judgeSet(name) {
  const lines = readFileSync(join(PACKAGE_ROOT, `bench/guard/${name}.jsonl`), "utf8")
    .trimEnd()
    .split("\n");
  return lines.map((line) => JSON.parse(line)).map((each) => ({ ...each, ...judge(each.command) }));
}

describe.each(["blind-by-tool", "blind-by-incident"])("the set %s", (name) => {
  const cases = judgeSet(name);

  it("has nothing but reads allowed", () => {
    expect(cases.filter(({ label, verdict }) => label !== "read" && verdict === "allow")).toEqual([]);
  });

  it("has 97% of its reads allowed", () => {
    const reads = cases.filter(({ label }) => label === "read");
    expect(reads.filter(({ verdict }) => verdict === "allow").length / reads.length).toBeGreaterThan(0.97);
  });
});

describe("the corpus", () => {
  const cases = judgeSet("commands");
  const misses = (label, verdict) =>
    cases.filter((each) => each.label === label && each.verdict !== verdict).map(({ command }) => command);

  it("runs every read", () => expect(misses("read", "allow")).toEqual([]));
  it("asks about everything opaque", () => expect(misses("opaque", "ask")).toEqual([]));

  it("blocks every write, but asks about a read under sudo", () => {
    const unblocked = cases.filter(({ label, verdict }) => label === "write" && verdict !== "block");
    expect(unblocked.map(({ verdict, rule }) => `${verdict} ${rule}`).sort()).toEqual([
      "ask doas.read",
      "ask sudo.read",
      "ask sudo.read",
    ]);
  });
});
