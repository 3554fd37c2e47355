import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { every, iso } from "../logs/support.ts";
import { cli, writeTree } from "../support/sandbox.ts";

const lines = [...every(1, 0, 120, (n) => `INFO served cart ${n}`), ...every(2, 90, 120, "ERROR pool is empty")].sort();
const log = `${lines.join("\n")}\n`;
const cwd = writeTree({ "app.log": log, "local.log": log.replaceAll("Z ", " "), "core.bin": "\x7fELF\0\0\0\x01\x02" });
const bounds = ["--since", iso(60), "--until", iso(120)];
const logs = (args, options) => cli(["logs", ...args], { cwd, ...options });

it("prints the digest of a file, and then the lines of one template", async () => {
  const { code, stdout, stderr } = await logs(["app.log", ...bounds]);
  expect([code, stderr]).toEqual([0, ""]);
  const [, id] = /\[(\w+)\] NEW 15× ERROR/.exec(stdout);
  expect((await logs(["app.log", ...bounds, "--template", id])).stdout).toContain("All 15 events in the window.");
});

it("prints JSON for gzip on stdin, most telling first", async () => {
  const { stdout } = await logs([...bounds, "--json"], { input: gzipSync(log) });
  expect(JSON.parse(stdout)).toMatchObject({
    lines: 135,
    templates: [
      {
        template: "pool is empty",
        count: 15,
        baselineCount: 0,
        first: "2026-03-01T10:01:30Z",
        last: "2026-03-01T10:01:58Z",
      },
      { id: expect.stringMatching(/^t\w{6}$/), template: "served cart <*>", count: 60, baselineCount: 60 },
    ],
  });
});

it("takes the zone from --tz, or else from the overlay", async () => {
  const env = { PI_INCIDENT_OVERLAYS: writeTree({ "overlay.yaml": "id: team\ntimezone: Asia/Kolkata\n" }) };
  const firstOf = async (args) => JSON.parse((await logs(["local.log", "--json", ...args], { env })).stdout).first;
  expect(await firstOf([])).toBe("2026-03-01T04:30:00Z");
  expect(await firstOf(["--tz", "-05:00"])).toBe("2026-03-01T15:00:00Z");
});

it("prints one id for each line with --assign", async () => {
  const { stdout } = await logs(["--assign"], { input: "disk 1 is slow\n\ndisk 2 is slow\r\nfan stopped" });
  const ids = stdout.split("\n");
  expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 1, 0, 3, 4]);
  expect(ids[4]).toBe("");
});

it.each([
  [["nope.log"], "Cannot read nope.log"],
  [["core.bin"], "core.bin is binary"],
  [["app.log", "--since", "whenever"], "whenever"],
  [["app.log", "--max-tokens", "few"], "whole number"],
  [["app.log", "--assign", "--json"], "cannot be used with"],
])("exits 2 for %j", async (args, message) => {
  const { code, stdout, stderr } = await logs(args);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
});

describe("secrets", () => {
  const word = ["notareal", "passphrase"].join("");
  const token = ["ghp", "Fake".repeat(9)].join("_");
  const keyBody = "ZmFrZQ+/".repeat(8);
  const edge = (side) => `-----${side} RSA PRIVATE KEY-----`.replace("RSA", "EC");
  const key = [edge("BEGIN"), keyBody, keyBody, edge("END")];
  const input = [
    ...every(1, 0, 9, `ERROR cannot reach postgres://app:${word}@db/shop`),
    ...every(1, 0, 9, `ERROR login refused password=${word}`),
    ...every(1, 0, 9, "").map((time) => JSON.stringify({ time, level: "error", msg: "denied", api_key: word })),
    // Wherever an example, a template or a kept line is clipped, one of these has its token across the cut.
    ...[170, 190, 280, 580, 2950].map(
      (width, n) => `${iso(9)} ERROR ${"abcde"[n].repeat(9)} ${"- ".repeat(width / 2)}${token}`,
    ),
    `${iso(10)} INFO loaded`,
    ...key,
    ...key.map((line) => `2026-03-01T10:00:11.000000000Z stdout F ${line}`),
  ].join("\n");
  const expectNone = (output) => {
    for (const secret of [word, "ghp_F", "FakeFake", "ZmFrZQ"]) expect(output).not.toContain(secret);
  };

  it("are in no part of the text, the JSON or a follow-up", async () => {
    const [text, json] = await Promise.all([logs(["--max-tokens", "9000"], { input }), logs(["--json"], { input })]);
    expect(text.stdout).toContain("[REDACTED:");
    expectNone(text.stdout);
    expectNone(json.stdout);
    const { id } = JSON.parse(json.stdout).templates.find(({ template }) => template.startsWith("login refused"));
    const followUp = await logs(["--template", id], { input });
    expect(followUp.stdout).toContain("All 9 events");
    expectNone(followUp.stdout);
  });
});
