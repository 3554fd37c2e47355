import { UserError } from "../shared/errors.ts";
import { oneLine } from "../shared/text.ts";
import { type TimeWindow, wallClock } from "../time/format.ts";
import { readCsv } from "./csv.ts";
import { digestTable, type MetricDigest, type RenderOptions } from "./render.ts";
import { convertCounters } from "./series.ts";

/** What changed in a CSV file. The rows before `since` are the baseline. */
export function digestFile(
  path: string,
  options: RenderOptions & { window: Partial<TimeWindow>; zone: string },
): MetricDigest {
  const { since, until = Number.POSITIVE_INFINITY } = options.window;
  const { times, series, notes } = readCsv(path, options.zone);
  const rows = times.findLastIndex((time) => time <= until) + 1;
  if (!rows || (since ?? Number.NEGATIVE_INFINITY) > Number(times[rows - 1])) {
    const covered = `${wallClock(times[0] ?? 0)} to ${wallClock(times.at(-1) ?? 0)} UTC`;
    throw new UserError(`No row of ${path} is in the window: it covers ${covered}. Check the times and their zone.`);
  }
  const cut = series.map((one) => ({ ...one, values: one.values.subarray(0, rows) }));
  const table = { times: times.slice(0, rows), series: cut };
  notes.push(...convertCounters(table));
  return digestTable(table, { title: `File: ${oneLine(path)}`, since, notes }, options);
}
