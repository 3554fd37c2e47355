import { count } from "../shared/text.ts";

export type Labels = Record<string, string>;

export interface Series {
  /** `metric{label="value"}`, or a CSV column's heading. */
  name: string;
  /** `__name__` holds the metric. */
  labels: Labels;
  /** One for each of the table's times; NaN is a gap. */
  values: Float64Array;
  /** The values are a counter's rise per second. */
  isRate?: boolean;
}

export interface Table {
  /** Epoch milliseconds, ascending. */
  times: number[];
  series: Series[];
}

export function seriesName({ __name__: metric = "", ...labels }: Labels): string {
  const pairs = Object.entries(labels).map(([label, value]) => `${label}=${JSON.stringify(value)}`);
  return pairs.length || !metric ? `${metric}{${pairs.sort().join(",")}}` : metric;
}

/**
 * Whether the series behaves as a counter: it falls only at a rare reset. Unless its name or the caller suggests one,
 * it must also rise from the very start and not be named as a level, which tells it from a gauge that climbs.
 */
export function behavesAsCounter({ name, values }: Series, isSuggested = false): boolean {
  const suggested = isSuggested || /[_.-]total($|\{)/i.test(name);
  if (!suggested && /(bytes|ratio|percent|mem|memory|usage|used|size)($|\{)/i.test(name)) return false;
  const opening = Math.max(values.length / 4, 8);
  let [resets, rises, earlyRises, before] = [0, 0, 0, Number.NaN];
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    if (!Number.isFinite(value)) continue;
    if (value < 0 || (!suggested && value < before && value > before / 2)) return false;
    if (value < before) resets++;
    if (value > before) rises++;
    if (value > before && index <= opening) earlyRises++;
    before = value;
  }
  return resets <= rises / 5 && (suggested || earlyRises >= Math.max(opening / 5, 7));
}

/** A counter's rise per second. After a reset it counts from zero, as Prometheus does. */
function asRate(series: Series, times: number[]): Series {
  const seen: { index: number; total: number }[] = [];
  const holds: number[] = [];
  let [total, last, lastMove] = [0, Number.NaN, 0];
  series.values.forEach((value, index) => {
    if (!Number.isFinite(value)) return;
    if (seen.length && value !== last) {
      total += value < last ? value : value - last;
      holds.push(seen.length - lastMove);
      lastMove = seen.length;
    }
    last = value;
    seen.push({ index, total });
  });
  // Sampled faster than it is updated, a counter moves in stairs; the rate must span a whole stair.
  const hold = holds.length < 5 ? 1 : (holds.sort((a, b) => a - b)[Math.floor(holds.length * 0.75)] as number);
  const values = new Float64Array(times.length).fill(Number.NaN);
  seen.forEach((point, position) => {
    const from = seen[position - hold];
    if (!from) return;
    values[point.index] =
      ((point.total - from.total) * 1000) / (Number(times[point.index]) - Number(times[from.index]));
  });
  return { ...series, values, isRate: true };
}

/** Turns the table's counters into rates, and gives a note that says so. */
export function convertCounters(table: Table, isCounter: (series: Series) => boolean = behavesAsCounter): string[] {
  table.series = table.series.map((one) => (isCounter(one) ? asRate(one, table.times) : one));
  const rates = table.series.filter(({ isRate }) => isRate).length;
  return rates ? [`${count(rates, "series counts", "series count")} upwards; shown as a rate per second.`] : [];
}
