import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { cli, tempDir, writeTree } from "../support/sandbox.ts";

const answers = (stdout) =>
  stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

it.each([
  ["df -h", "allow", 0],
  ["touch made", "block", 1],
  ["acmectl status", "ask", 3],
])("judges %s without running it", async (command, verdict, code) => {
  const cwd = tempDir();
  const result = await cli(["guard", command], { cwd });
  expect(result).toMatchObject({ code, stderr: "" });
  expect(result.stdout).toMatch(new RegExp(`^verdict +${verdict}\nrule +\\S+\nreason +\\S`));
  expect(existsSync(join(cwd, "made"))).toBe(false);
});

it("prints JSON with the part that decided", async () => {
  const { stdout } = await cli(["guard", "--json", "df; kill 42"]);
  expect(JSON.parse(stdout)).toEqual({
    command: "df; kill 42",
    verdict: "block",
    rule: "kill.write",
    reason: "It sends a signal to a process.",
    part: "kill 42",
  });
});

it.each([[[]], [["df", "/var"]], [["--jsonl", "df"]]])("explains the wrong call %j", async (args) => {
  expect(await cli(["guard", ...args])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("quotes"),
  });
});

it("answers each line in order, also after a bad one", async () => {
  const input = '{"command":"echo \u2028","label":"read"}\nnot json\n{"command":7}\nnull\n\n{"command":"rm x"}';
  const { code, stdout, stderr } = await cli(["guard", "--jsonl"], { input });
  expect(answers(stdout).map(({ command, verdict }) => [command, verdict])).toEqual([
    ["echo \u2028", "allow"],
    [null, "block"],
    [null, "block"],
    [null, "block"],
    ["rm x", "block"],
  ]);
  expect(Object.keys(answers(stdout)[0])).toEqual(["command", "verdict", "rule", "reason"]);
  expect(stderr).toContain("Line 2 is not JSON");
  expect(code).toBe(2);
});

it.each(["utf8", "utf16le"])("reads lines saved as %s with a byte-order mark and CRLF", async (encoding) => {
  const input = Buffer.from('\ufeff{"command":"echo é"}\r\n{"command":"rm x"}\r\n', encoding);
  const { code, stdout } = await cli(["guard", "--jsonl"], { input });
  expect(answers(stdout)).toMatchObject([{ command: "echo é", verdict: "allow" }, { verdict: "block" }]);
  expect(code).toBe(0);
});

it("uses an overlay's pack, and names a broken one", async () => {
  const overlay = (pack) => ({
    env: { PI_INCIDENT_OVERLAYS: writeTree({ "overlay.yaml": "id: acme", "guardrails/acme.yaml": pack }) },
  });
  expect((await cli(["guard", "acmectl status"], overlay("programs: [{names: [acmectl], read: [status]}]"))).code).toBe(
    0,
  );
  expect(await cli(["guard", "df"], overlay("programs: ["))).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("acme.yaml:1"),
  });
});
