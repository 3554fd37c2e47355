import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Value } from "typebox/value";
import { expect, it } from "vitest";
import { incidentReportTool } from "../../extension/report/tool.ts";
import { ANALYSIS, makeCase, reportWith, submit, write } from "./support.ts";

const WRONG = { impact: '80% failed [E3] [E99] [E1 "disk full"].' };

it("accepts a true analysis at once", async () => {
  expect(await submit(makeCase())).toMatch(/^Accepted, with 5 citations verified\. The report/);
});

it("sends failures back once for each report", async () => {
  const incident = makeCase();
  const answer = await submit(incident, WRONG);
  expect(answer).toContain("- impact: 80%: it is in no evidence that impact cites.");
  expect(answer).toContain("- impact: [E99]: there is no E99 in the case.");
  expect(answer).toContain('- impact: [E1 "disk full"]: these words are not in E1.');
  expect(await submit(incident, WRONG)).toMatch(/^Accepted.*3 failures will be marked unverified/);
  await write(incident);
  expect(await submit(incident, WRONG)).toMatch(/^The check found 3 problems/);
});

it("objects to an empty field, and to a confirmed cause with no citation", async () => {
  const answer = await submit(makeCase(), { summary: " ", rootCause: "The pool.", confidence: "Confirmed" });
  expect(answer).toContain("summary is empty");
  expect(answer).toContain("rootCause is called confirmed, but no citation in it holds");
});

it("keeps a secret out of the journal", async () => {
  const incident = makeCase();
  await submit(incident, { trigger: "DB_PASSWORD=swordfish was rotated. The new password: [E1]" });
  const journal = readFileSync(join(incident.dir, "journal.jsonl"), "utf8");
  expect(journal).toMatch(/DB_PASSWORD=\[REDACTED:\w+\]/);
  expect(journal).not.toContain("swordfish");
});

it("takes strings for lists, and other words for the same thing", async () => {
  const loose = {
    confidence: "HIGH",
    luck: "- Low traffic\n- Daytime",
    ruledOut: ["DNS", { hypothesis: "Disk", reason: "it had room" }],
    actionItems: ["Add a test", { description: "Alert on waits", type: "Detect", priority: "1", owner: "TBD" }],
  };
  expect(Value.Check(incidentReportTool.parameters, { ...ANALYSIS, ...loose })).toBe(true);
  const { text } = await reportWith(loose);
  expect(text).toContain("**Confidence: likely.**");
  expect(text).toContain("- Low traffic\n- Daytime");
  expect(text).toContain("- DNS\n- Disk: it had room");
  expect(text).toContain(
    "| Action | Type | Priority |\n| --- | --- | --- |\n| Add a test |  |  |\n| Alert on waits | detect | P1 |",
  );
});
