import type { Finding } from "../evidence/tool.ts";
import { count, oneLine, plainText } from "../shared/text.ts";
import { formatDuration, formatWindow, isoUtc, wallClock } from "../time/format.ts";
import { LEAST_BASELINE } from "./change.ts";
import { describeSeries } from "./describe.ts";
import type { Span } from "./prometheus.ts";
import { type Ranking, rankSeries, type Suspect } from "./rank.ts";
import { type Labels, type Series, seriesName, type Table } from "./series.ts";

const WIDTH = 80;
const DEFAULT_TOKENS = 1000;
const MOST_UNCHANGED = 5;
const MOST_CHARTS = 4;
const MOST_CHART_POINTS = 600;
const MOST_NOTES = 6;

export interface MetricDigest extends Finding {
  /** Every series, most suspect first. `onset` is ISO UTC, or null where nothing changed. */
  series: { name: string; score: number; onset: string | null }[];
  /** Warnings, cuts and the reasons for an empty result. They are in `text` too. */
  notes: string[];
}

export interface RenderOptions {
  maxTokens?: number;
  /** Applied to names before they are shortened, so that no secret is cut into a piece that it would miss. */
  redact?(text: string): string;
}

export interface Subject {
  /** The first line: what was asked. */
  title: string;
  since?: number;
  notes: string[];
}

export function formatSpan({ start, end }: Span): string {
  return formatWindow({ since: start, until: end });
}

/** Plain lines, broken at spaces and commas to fit the terminal. */
export function wrap(lines: string[]): string[] {
  return lines.flatMap((line) => {
    const rows = [""];
    for (const piece of plainText(line)
      .replaceAll("\n", " ")
      .split(/(?<= |",)/)) {
      const row = rows.at(-1) ?? "";
      if (row.trim().length > 4 && (row + piece).trimEnd().length > WIDTH) rows.push(`     ${piece}`);
      else rows[rows.length - 1] = row + piece;
    }
    return rows.map((row) => row.trimEnd());
  });
}

/** Digits, labels and bars are dense: about three bytes to a token. */
function tokensIn(lines: string[]): number {
  return Buffer.byteLength(lines.join("\n")) / 3;
}

export function emptyDigest({ title, notes }: Subject, span: Span, reasons: string[]): MetricDigest {
  const lines = [title, `Range: ${formatSpan(span)}`, "No data, which does not mean healthy.", ...reasons, ...notes];
  const headline = oneLine(`No data: ${reasons[0]}`);
  return { text: wrap(lines).join("\n"), headline, score: 0, series: [], notes: [...reasons, ...notes] };
}

export function digestTable(table: Table, subject: Subject, options: RenderOptions = {}): MetricDigest {
  const { maxTokens = DEFAULT_TOKENS, redact = (text: string): string => text } = options;
  const { times } = table;
  const ranking = rankSeries(table, subject.since);
  const { suspects, split } = ranking;
  const changed = suspects.filter(({ change }) => change);
  const notes = [...subject.notes, ...notesOn(table, ranking)].map(redact);
  const common = commonLabels(table.series);
  const clock = clockFor(times);
  const nameOf = ({ name, labels }: Series): string => {
    const own = Object.entries(labels).filter(([label]) => !Object.hasOwn(common, label));
    const short = Object.keys(common).length ? seriesName(Object.fromEntries(own)) : name;
    return short === "{}" ? "the result" : oneLine(redact(short), 240);
  };
  const entry = (suspect: Suspect, place: number): string[] => {
    const { shape, levels, extreme, endedAt, spark } = describeSeries(suspect, split);
    const when = suspect.change && `${shape} at ${clock(suspect.change.from)}${endedAt ? ` to ${clock(endedAt)}` : ""}`;
    const earlier = suspect.change?.seenBefore;
    const facts = [when, levels, extreme, earlier !== undefined && `similar at ${clock(earlier)}`]
      .filter(Boolean)
      .join(", ");
    return wrap([`${shape ? `${place + 1}.` : " -"} ${nameOf(suspect.series)}`, `   ${spark}  ${facts}`]);
  };

  const total = count(suspects.length, "series", "series");
  const canCompare = times.length > LEAST_BASELINE;
  const quiet = canCompare ? `Nothing changed in ${total}` : `Too few samples to compare ${total} with a baseline`;
  const head = wrap([
    subject.title,
    `Range: ${formatSpan({ start: times[0] ?? 0, end: times.at(-1) ?? 0 })}, step ${formatStep(times)}` +
      `, baseline before ${clock(split)}`,
    ...notes.slice(0, MOST_NOTES),
    ...(notes.length > MOST_NOTES ? [`${count(notes.length - MOST_NOTES, "more warning")} not shown.`] : []),
    ...(Object.keys(common).length ? [`All have ${oneLine(redact(seriesName(common)), 300)}`] : []),
    changed.length
      ? `${changed.length.toLocaleString("en-US")} of ${total} changed. Suspects, not causes:`
      : `${quiet}.`,
  ]);
  const unchanged = suspects.length - changed.length;
  // Beside a change, unchanged series are listed only if all fit: a few of thousands would say nothing.
  const listed =
    changed.length && unchanged > MOST_UNCHANGED ? changed : suspects.slice(0, changed.length + MOST_UNCHANGED);
  const compose = (shown: number): string[] => [
    ...head,
    ...listed
      .slice(0, shown)
      .flatMap((suspect, place) => [
        ...(place > 0 && place === changed.length ? ["Unchanged:"] : []),
        ...entry(suspect, place),
      ]),
    ...wrap([
      ...orderOfOnset(changed.slice(0, shown), times, clock),
      ...leftOut(changed.slice(shown), suspects.length - Math.max(shown, changed.length), clock),
    ]),
  ];
  let shown = 1;
  while (shown < listed.length && tokensIn(compose(shown + 1)) <= maxTokens) shown++;

  const [top] = changed;
  const onsetOf = ({ change }: Suspect): string | null => (change ? isoUtc(times[change.from] ?? 0) : null);
  const charts = (top ? changed : suspects).slice(0, top ? MOST_CHARTS : 1).map((suspect) => ({
    name: suspect.series.name === "{}" ? oneLine(redact(subject.title)) : oneLine(redact(suspect.series.name), 240),
    onset: onsetOf(suspect) ?? undefined,
    points: chartPoints(times, suspect),
  }));
  const headlineOf = (suspect: Suspect): string => {
    const { shape, levels } = describeSeries(suspect, split);
    const name = suspect.series.name === "{}" ? "" : `${oneLine(nameOf(suspect.series), 100)} `;
    const others = changed.length > 1 ? `; ${changed.length - 1} more changed` : "";
    return `${name}${levels}, ${shape} at ${clock(suspect.change?.from ?? 0)} UTC${others}`;
  };
  return {
    text: compose(shown).join("\n"),
    headline: top ? headlineOf(top) : quiet,
    score: top ? Math.min(0.8, top.score / 7 + 0.1) : 0,
    attachment: { charts },
    series: suspects.map((one) => ({
      name: one.series.name,
      score: Number(one.score.toFixed(4)),
      onset: onsetOf(one),
    })),
    notes,
  };
}

type Clock = (point: number) => string;

/** A point's time of day, with the date if the range has several. */
function clockFor(times: number[]): Clock {
  const stamp = (point: number): string => wallClock(times.at(point) ?? 0);
  return (point) => stamp(point).slice(stamp(0).slice(0, 10) === stamp(-1).slice(0, 10) ? 11 : 5);
}

function formatStep(times: number[]): string {
  const steps = times.slice(1).map((time, index) => time - (times[index] ?? 0));
  const usual = steps.sort((a, b) => a - b)[steps.length >> 1] ?? 0;
  return usual > 0 && usual < 1000 ? `${usual}ms` : formatDuration(usual);
}

function notesOn({ times, series }: Table, { split, isBaselineBorrowed }: Ranking): string[] {
  const having = (test: (values: Float64Array) => boolean, what: string): string[] => {
    const found = series.filter(({ values }) => test(values)).length;
    return found ? [`${count(found, "series has", "series have")} ${what}.`] : [];
  };
  const start = wallClock(times[0] ?? 0).slice(11);
  return [
    ...(isBaselineBorrowed
      ? [`The data begins at ${start}, so its first ${count(split, "point")} are the baseline.`]
      : []),
    ...having((values) => values.includes(Infinity) || values.includes(-Infinity), "infinite values, taken as gaps"),
    ...having((values) => values.every(Number.isNaN), "no number at all (empty, or NaN as from 0/0)"),
  ];
}

/** Labels that every series has alike are said once. */
function commonLabels([first, ...others]: Series[]): Labels {
  const shared = Object.entries(others.length ? (first?.labels ?? {}) : {}).filter(
    ([label, value]) => label !== "__name__" && others.every(({ labels }) => labels[label] === value),
  );
  return Object.fromEntries(shared);
}

function orderOfOnset(shown: Suspect[], times: number[], clock: Clock): string[] {
  if (shown.length < 2) return [];
  const places = new Map<number, string[]>();
  shown.forEach(({ change }, place) => {
    places.set(change?.from ?? 0, [...(places.get(change?.from ?? 0) ?? []), `#${place + 1}`]);
  });
  const onsets = [...places.keys()].sort((a, b) => a - b);
  const [first = 0] = onsets;
  const when = (point: number): string =>
    point === first ? `at ${clock(point)}` : `+${formatDuration(Number(times[point]) - Number(times[first]))}`;
  return [`Order of onset: ${onsets.map((point) => `${places.get(point)?.join(" ")} ${when(point)}`).join(", ")}.`];
}

function leftOut(changed: Suspect[], unchanged: number, clock: Clock): string[] {
  const earliest = changed.reduce((least, { change }) => Math.min(least, change?.from ?? least), Infinity);
  const parts = [
    changed.length && `${count(changed.length, "weaker change")} (the first at ${clock(earliest)})`,
    unchanged && count(unchanged, "unchanged series", "unchanged series"),
  ].filter(Boolean);
  return parts.length ? [`Not shown: ${parts.join(", ")}.`] : [];
}

/** A long series is thinned to the extreme of each stride, on the side that it moved to. */
function chartPoints(times: number[], { series, change }: Suspect): [number, number | null][] {
  const stride = Math.ceil(times.length / MOST_CHART_POINTS);
  const extreme = change?.kind === "fall" ? Math.min : Math.max;
  return times.flatMap((time, index): [number, number | null][] => {
    if (index % stride) return [];
    const known = series.values.subarray(index, index + stride).filter(Number.isFinite);
    return [[time, known.length ? extreme(...known) : null]];
  });
}
