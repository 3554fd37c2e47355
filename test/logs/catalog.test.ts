import { expect, it } from "vitest";
import { MAX_TEMPLATES } from "../../extension/logs/catalog.ts";
import { seeded } from "./generated.ts";
import { counts, digest, every, iso, window } from "./support.ts";

const { int } = seeded(7);
const word = () => Array.from({ length: 7 }, () => "ghjkmpqvwz"[int(10)]).join("");

it("keeps the severe and the frequent when every line differs, counts the rest, and says so", async () => {
  const noise = every(0.05, 0, 1000, () => `INFO ${word()} ${word()} ${word()}`);
  const lines = [...noise, ...every(0.1, 900, 1000, "INFO shedding load"), `${iso(950)} WARN web was OOMKilled`].sort();
  const { templates, text } = await digest(lines, window(500, 1000));
  expect(templates.length).toBeLessThanOrEqual(MAX_TEMPLATES);
  expect(templates.slice(0, 2).map(({ template }) => template)).toEqual(["web was OOMKilled", "shedding load"]);
  expect(text).toContain("Limit hit: over 5,000 templates");
  expect(text).toContain("11,001 events");
});

it("hits no limit for one message with very many names in it", async () => {
  const lines = [
    ...every(0.05, 0, 1000, () => `INFO user ${word()} joined room ${word()}`),
    `${iso(1000)} INFO user ada joined room OOMKilled`,
  ];
  const result = await digest(lines);
  expect(counts(result)).toEqual({ "user <*> joined room <*>": 20_000, "user ada joined room OOMKilled": 1 });
  expect(result.notes).toEqual([]);
});

it("counts rightly when a field makes every line a new shape", async () => {
  const lines = Array.from({ length: 40_000 }, (_, n) => {
    const state = n === 39_000 ? "OOMKilled" : word();
    return JSON.stringify({ user: word(), time: iso(n), state, level: 30, status: n % 4 ? 200 : 503, msg: "paid" });
  });
  const result = await digest(lines, window(30_000, 40_000));
  expect(counts(result)).toEqual({ "paid (200)": 7500, "paid (503)": 2499, "paid: OOMKilled (503)": 1 });
});

it("estimates commonest values from a sample, and marks them so", async () => {
  const lines = every(0.05, 0, 1000, (n) => `WARN refused from 10.0.3.${n % 10 ? 7 : n % 200}:${n}`);
  const { templates, text } = await digest(lines);
  expect(templates[0].values[0]).toMatchObject({ label: "from", value: "10.0.3.7" });
  expect(templates[0].values[0].share).toBeCloseTo(0.9, 1);
  expect(text).toMatch(/~\d\d% from 10\.0\.3\.7/);
});
