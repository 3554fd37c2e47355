import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dice, FAULTS, makeIncident } from "../../bench/metrics-incidents.ts";
import { describeSeries } from "../../extension/metrics/describe.ts";
import { rankSeries } from "../../extension/metrics/rank.ts";
import { digestTable } from "../../extension/metrics/render.ts";
import { convertCounters } from "../../extension/metrics/series.ts";
import { quantile } from "../../extension/metrics/statistics.ts";

const roll = dice(3);
const noisy = (level) => level * (1 + 0.03 * roll.normal());

/** 120 rows, one a millisecond, so that a time is its row. */
function tableOf(signals, rows = 120) {
  const times = Array.from({ length: rows }, (_, row) => row);
  const series = Object.entries(signals).map(([name, signal]) => ({
    name,
    labels: {},
    values: Float64Array.from(times, signal),
  }));
  return { times, series };
}
const order = (signals, since = 60) => rankSeries(tableOf(signals), since).suspects.map(({ series }) => series.name);
const stepAt = (onset, from, to) => (row) => noisy(row < onset ? from : to);

describe.each([30, 60, 85])("with the trouble at row 70 and the start given as %d", (since) => {
  it.each([
    ["step", stepAt(70, 10, 50), 0],
    ["spike", (row) => noisy(row >= 70 && row < 90 ? 80 : 10), 0],
    ["drop", stepAt(70, 10, 0), 0],
    ["drop", (row) => (row < 70 ? 100 : 99.5), 0],
    ["step", (row) => (row < 70 ? 0 : 3), 0],
    ["step", (row) => (row < 70 ? 95 : 100), 0],
    ["step", (row) => (row < 70 ? 0.97 : 0.998), 0],
    ["ramp", (row) => noisy(10) + Math.max(row - 70, 0) / 2, 3],
    ["vanished", stepAt(70, 10, Number.NaN), 0],
    ["appeared", stepAt(70, Number.NaN, 10), 0],
    ["step", (row) => (row % 7 === 3 ? Number.NaN : stepAt(70, 10, 50)(row)), 0],
    ["step", (row) => noisy(row >= 70 || (row > 8 && row < 16) ? 90 : 10), 0],
  ])("finds a %s (%#)", (shape, signal, slack) => {
    const { suspects, split } = rankSeries(tableOf({ signal }), since);
    expect(describeSeries(suspects[0], split).shape).toBe(shape);
    expect(Math.abs(suspects[0].change.from - 70)).toBeLessThanOrEqual(slack);
  });
});

describe.each([0, 1, 2])("a short series whose first value is in row %d", (first) => {
  const changeIn = (signal, rows) =>
    rankSeries(tableOf({ rate: (row) => (row < first ? Number.NaN : signal(row)) }, rows)).suspects[0].change;

  it.each([12, 15, 19])("shows its step, and none if it is flat, in %d rows", (rows) => {
    expect(changeIn((row) => (row < 9 ? 0.5 : 40), rows)).toMatchObject({ kind: "rise", from: 9 });
    expect(changeIn(() => 0.5, rows)).toBeUndefined();
  });
});

it("finds an onset that lies in the middle of the baseline, or with no start given", () => {
  const table = tableOf({ signal: stepAt(40, 10, 50) });
  for (const since of [100, undefined, -500]) expect(rankSeries(table, since).suspects[0].change.from).toBe(40);
});

it.each([
  ["noise", () => noisy(100)],
  ["skewed noise", () => Math.exp(0.3 * roll.normal())],
  ["a constant", () => 0],
  ["a nearly flat line", (row) => 5e8 + (row > 80 ? 4096 : 0)],
  ["a regular job", (row) => noisy(row % 20 < 2 ? 100 : 10)],
  ["a sawtooth", (row) => 100 + (row % 25) * 5],
  ["a series that is often absent", (row) => (row % 20 < 8 ? noisy(5) : Number.NaN)],
  ["a new series that is zero", (row) => (row < 80 ? Number.NaN : 0)],
])("finds no change in 200 series of %s", (_, signal) => {
  const table = tableOf(Object.fromEntries(Array.from({ length: 200 }, (_, copy) => [`s${copy}`, signal])));
  expect(digestTable(table, { title: "", since: 60, notes: [] })).toMatchObject({
    headline: "Nothing changed in 200 series.",
    score: 0,
  });
});

describe("puts first", () => {
  const clean =
    (onset, end = 120, to = 50) =>
    (row) =>
      row >= onset && row < end ? to : 10;
  it("what lasts", () => expect(order({ brief: clean(70, 71, 100), lasting: clean(70) })[0]).toBe("lasting"));
  it("what moved first", () => expect(order({ later: clean(63, 93), first: clean(60, 90) })[0]).toBe("first"));
  it("what moved first, before a late start", () =>
    expect(order({ later: clean(75), first: clean(72) }, 80)[0]).toBe("first"));
  it("what is new", () => expect(order({ old: clean(50, 120, 60), fresh: clean(100) }, 100)[0]).toBe("fresh"));
  it("a service whose metrics agree, though not mere percentiles of one", () => {
    const [same, more] = [clean(70), clean(70, 120, 55)];
    expect(order({ web_p90: more, web_p95: more, web_p99: more, db_cpu: same, db_latency: same })[0]).toBe("db_cpu");
  });
});

it.each([-120, 0, 60])("names the service of made-up incidents, with the start off by %d s", (shift) => {
  const hits = FAULTS.flatMap((fault, kind) =>
    [1, 2, 3].map((copy) => makeIncident(7000 + 10 * kind + copy, fault)),
  ).filter(({ table, since, service }) =>
    rankSeries(table, since + shift * 1000).suspects[0].series.name.startsWith(`${service}_`),
  );
  expect(hits.length).toBeGreaterThanOrEqual(15);
});

it.each([400, 1000])("keeps to %d tokens when everything changes, and counts the rest", (maxTokens) => {
  const table = tableOf(Object.fromEntries(Array.from({ length: 500 }, (_, copy) => [`s${copy}`, stepAt(70, 1, 9)])));
  const { text } = digestTable(table, { title: "", since: 60, notes: [] }, { maxTokens });
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(3 * maxTokens);
  expect(text).toContain(`Not shown: ${500 - text.match(/^\d+\. /gm).length} weaker changes`);
});

it("gives ordered, finite scores for any values", () => {
  const value = fc.oneof(
    fc.double({ min: -1e15, max: 1e15 }),
    fc.constantFrom(0, 1, 100, Number.NaN, Infinity, -Infinity),
  );
  const columns = fc.array(fc.array(value, { minLength: 1, maxLength: 40, size: "max" }), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(columns, fc.nat(40), (values, since) => {
      const table = tableOf(
        values.map((column) => (row) => column[row]),
        values[0].length,
      );
      const { series, text } = digestTable(table, { title: "", since, notes: [] });
      const scores = series.map(({ score }) => score);
      expect(scores.filter(Number.isFinite).sort((a, b) => b - a)).toEqual(scores);
      expect(text).not.toMatch(/undefined|NaN[%×]/);
    }),
    { numRuns: 500, seed: 1 },
  );
});

it.each([
  [100, 125, 0.2, 0.4],
  [0, 3, 0.5, 0.7],
  [1, 30, 0.75, 0.8],
])("scores a step from %d to %d, as a finding, between %d and %d", (from, to, least, most) => {
  const step = (row) => (row < 70 ? from : to);
  const table = tableOf({ web_heap: step, web_stack: step, web_spans: step });
  const { score } = digestTable(table, { title: "", since: 60, notes: [] });
  expect(score).toBeGreaterThanOrEqual(least);
  expect(score).toBeLessThanOrEqual(most);
});

it("does not take a disk that has been filling all along for a counter, or for flat", () => {
  const table = tableOf({ disk_used: (row) => 500 + row });
  convertCounters(table);
  expect(digestTable(table, { title: "", since: 60, notes: [] }).text).toContain("530 → 590, rising all along");
});

it("selects the same quantile as a sort", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(9), { minLength: 1, maxLength: 60 }), fc.nat(10), (values, tenths) => {
      const sorted = Float64Array.from(values).sort();
      expect(quantile(Float64Array.from(values), tenths / 10)).toBe(
        sorted[Math.round((tenths / 10) * (values.length - 1))],
      );
    }),
  );
});

it("turns counters into rates through resets and stairs, and leaves a gauge that begins to climb", () => {
  const table = tableOf({
    reset: (row) => 2 + (row % 50) * 2,
    stairs: (row) => 8 * Math.floor(row / 4),
    leak: (row) => Math.max(row, 60),
  });
  convertCounters(table);
  const [reset, stairs, leak] = table.series;
  for (const { values } of [reset, stairs]) expect(new Set(values.subarray(4))).toEqual(new Set([2000]));
  expect(leak.isRate).toBeUndefined();
});
