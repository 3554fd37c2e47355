import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { makeCase, submit } from "../report/support.ts";
import { cli, tempDir, writeTree } from "../support/sandbox.ts";

it("writes a case's report and prints its path", async () => {
  const [incident, cwd] = [makeCase(), tempDir()];
  await submit(incident);
  const { code, stdout, stderr } = await cli(["report", incident.id, "--out", "out/r.html"], { cwd });
  expect([code, stdout]).toEqual([0, `${join(cwd, "out/r.html")}\n`]);
  expect(stderr).toContain("5 verified, 0 unverified");
  expect(readFileSync(stdout.trim(), "utf8")).toMatch(/^<!doctype html>/);
});

it("writes the facts of a saved session", async () => {
  const message = { role: "bashExecution", command: "uptime", output: "load average: 41", exitCode: 0 };
  const cwd = writeTree({ "s.jsonl": JSON.stringify({ type: "message", timestamp: "2026-03-01T10:00:00Z", message }) });
  const { stdout } = await cli(["report", "s.jsonl"], { cwd });
  expect(stdout).toBe(`${join(cwd, "reports/2026-03-01-conversation.md")}\n`);
  expect(readFileSync(stdout.trim(), "utf8")).toMatch(/analysis open[\s\S]*load average: 41/);
});

it.each([
  ["nope", /There is no case "nope"/],
  ["nope.jsonl", /Cannot read nope.jsonl: it does not exist/],
])("exits 2 for %s", async (source, message) => {
  expect(await cli(["report", source])).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});
