// What the real servers from apt cannot be made to do: warn, answer in part, or hold native histograms.
import { expect, it } from "vitest";
import { digestQuery, digestSweep } from "../../extension/metrics/digest.ts";
import { gridFor } from "../../extension/metrics/grid.ts";
import { startFront, success } from "./front.ts";

const since = Date.UTC(2026, 2, 1, 10);
const window = { since, until: since + 1_800_000 };

function points(params, valueAt) {
  const [start, end, step] = ["start", "end", "step"].map((name) => Number(params.get(name)));
  const times = Array.from({ length: (end - start) / step + 1 }, (_, index) => start + index * step);
  return times.map((time) => [time, valueAt(time * 1000 >= since)]);
}

const serve = (range, names = [], metadata = {}) =>
  startFront(({ path, params }) => {
    if (path.endsWith("query_range")) return range(params.get("query"), params);
    return success(path.endsWith("metadata") ? metadata : names);
  });
const steady = (params, metric = {}) => ({ result: [{ metric, values: points(params, () => "1") }] });

it("passes on warnings and partial results, in the headline too", async () => {
  const { url } = await serve((_, params) =>
    success(steady(params), { warnings: ["store 2 is down"], infos: ["a hint"], isPartial: true }),
  );
  const { text, headline } = await digestQuery({ url }, "up", { window });
  expect(text).toMatch(
    /Partial: some of the server's storage.*\nThe server warns: store 2 is down\nThe server notes: a hint/,
  );
  expect(headline).toContain("may be partial");
});

it("cuts the series itself when the server ignores `limit`", async () => {
  const result = Array.from({ length: 10_050 }, (_, pod) => ({
    metric: { pod: `${pod}` },
    values: [[since / 1000, "1"]],
  }));
  const { url } = await serve(() => success({ result }));
  const { series, text } = await digestQuery({ url }, "max by (pod) (up)", { window });
  expect(series).toHaveLength(10_000);
  expect(text).toContain("Partial: only the first 10,000 series were read.");
});

it("asks again with a longer step when the answer is too large", async () => {
  const { url } = await serve((_, params) =>
    params.get("step") === "15" ? { body: Buffer.alloc(65_000_000, " ") } : success(steady(params)),
  );
  expect((await digestQuery({ url }, "up", { window })).text).toContain("step 1m");
});

it("says that all is NaN, and not that nothing changed", async () => {
  const { url } = await serve((_, params) => success({ result: [{ values: points(params, () => "NaN") }] }));
  expect((await digestQuery({ url }, "a / b", { window })).headline).toContain("No data: Every value is NaN");
});

it("reads a native histogram as its p95, or as its mean inside an expression", async () => {
  const { url } = await serve((query, params) => {
    const values = points(params, (late) => (late ? "3" : "0.3"));
    const histograms = points(params, (late) => ({ count: "10", sum: late ? "20" : "1" }));
    return success({ result: [query.startsWith("histogram_quantile") ? { values } : { histograms }] });
  });
  expect((await digestQuery({ url }, "latency", { window })).headline).toContain("latency:p95 0.3 → 3");
  expect((await digestQuery({ url }, "rate(latency[1m])", { window })).text).toMatch(/shown as means.*0.1 → 2/s);
});

it("believes a declared type over a name", async () => {
  const metadata = { slots_total: [{ type: "gauge" }], faults: [{ type: "counter" }] };
  const { url, requests } = await serve((_, params) => success(steady(params)), ["faults", "slots_total"], metadata);
  await digestSweep({ url }, '{job="a"}', { window });
  const queries = requests.flatMap(({ params }) => params.get("query") ?? []).sort();
  expect(queries).toEqual([expect.stringContaining('rate(faults{job="a"}[30s])'), 'slots_total{job="a"}']);
});

it("keeps what a sweep read when one metric fails and one outlasts the budget", async () => {
  const answers = {
    good: (params) => success(steady(params, { __name__: "good" })),
    bad: () => ({ status: 422, body: "too many samples" }),
  };
  const { url } = await serve((query, params) => answers[query.split("{")[0]]?.(params), ["bad", "good", "slow"]);
  const { text } = await digestSweep({ url }, '{job="a"}', { window, sweepSeconds: 2 });
  expect(text).toMatch(/Read 1 of 3 metrics.*not read: slow.*failed: bad.*too many samples/s);
});

it("fails a sweep that could read nothing, or has no selector", async () => {
  const { url } = await serve(() => undefined, ["slow"]);
  await expect(digestSweep({ url }, '{job="a"}', { window, sweepSeconds: 0.05 })).rejects.toThrow("gave no series");
  await expect(digestSweep({ url }, "checkout", { window })).rejects.toThrow("takes a label selector");
});

it.each([
  [10, 1, 500],
  [60, 5, 1860],
  [3600, 15, 7200],
  [86_400, 600, 172_800],
])("reads a window of %d s in steps of %d s, over %d s", (length, step, range) => {
  const end = since + length * 1000;
  const grid = gridFor({ start: since - Math.max(length, 1800) * 1000, end }, since);
  expect(grid).toEqual({ start: end - range * 1000, end, step: step * 1000 });
});
