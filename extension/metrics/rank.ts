import { CHANGED, type Change, findChange, LEAST_BASELINE } from "./change.ts";
import type { Series, Table } from "./series.ts";

/** Labels that say whose series it is, best first. */
export const OWNER_LABELS = ["service", "service_name", "app", "container", "job", "pod", "instance"];

export interface Suspect {
  series: Series;
  score: number;
  /** Absent where nothing changed. */
  change?: Change;
}

export interface Ranking {
  /** Every series, most suspect first. */
  suspects: Suspect[];
  /** The first point of the window; the points before it are the baseline. */
  split: number;
  /** There was too little before `since`, so the start of the data served as the baseline. */
  isBaselineBorrowed: boolean;
}

export function rankSeries({ times, series }: Table, since = Number.NEGATIVE_INFINITY): Ranking {
  const asked = times.findLastIndex((time) => time < since) + 1;
  const isBaselineBorrowed = asked < Math.min(2 * LEAST_BASELINE, Math.max(times.length / 4, LEAST_BASELINE));
  const borrowed = Math.max(Math.floor(times.length / 4), LEAST_BASELINE);
  const split = Math.min(isBaselineBorrowed ? borrowed : asked, times.length - 1);

  const suspects = series.map((one): Suspect => {
    const change = findChange(one.values, split);
    if (change && change.size >= CHANGED) return { series: one, score: change.strength, change };
    return { series: one, score: change?.strength ?? 0 };
  });
  const changed = suspects.filter(({ change }) => change).sort(byScore);
  return {
    suspects: [...changed, ...suspects.filter(({ change }) => !change).sort(byScore)],
    split,
    isBaselineBorrowed,
  };
}

function byScore(a: Suspect, b: Suspect): number {
  return b.score - a.score;
}
