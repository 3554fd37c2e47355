/** Finds the one change in a series that best stands out from its own past. Linear in the number of points. */

/** Noise is never taken as less than this share of the level, or any flat series would look dramatic. */
const NOISE_FLOOR = 0.02;
/** The same for a share that sits at 1 or 100, such as availability, where small falls matter. */
const SHARE_FLOOR = 0.001;
/** The size, in units of noise, of changes that have no ratio: away from a constant zero, appearing, vanishing. */
const FROM_ZERO = 15;
const PRESENCE = 8;
/** A point further out than this, in units of noise, is unusual. */
const UNUSUAL = 2;
/** A stretch further out than this is a change. */
export const CHANGED = 4;
export const LEAST_BASELINE = 3;

export interface Change {
  kind: "rise" | "fall" | "appeared" | "vanished";
  /** It covers the points from `from` up to, but without, `to`. */
  from: number;
  to: number;
  /** How far out it is, in units of the baseline's noise. */
  size: number;
  /** The logarithm of the size, less for a change that did not last. */
  strength: number;
}

interface Normal {
  level: number;
  noise: number;
  /** The finite values that it was taken from, in no order. */
  values: Float64Array;
}

/** `split` is the first point of the window. The change reaches into the window, but may begin before it. */
export function findChange(values: Float64Array, split: number): Change | undefined {
  const level = levelChange(values, split);
  const presence = presenceChange(values, split);
  return presence && (!level || level.size < CHANGED || presence.strength > level.strength) ? presence : level;
}

function levelChange(values: Float64Array, split: number): Change | undefined {
  const first = values.findIndex(Number.isFinite);
  if (first < 0) return undefined;
  // The start may have been given late, so the first look trusts only the older half of the baseline.
  const older = Math.min(split, first + Math.max((split - first) >> 1, 2 * LEAST_BASELINE));
  const rough = normalOf(values, older) ?? normalOf(values, split);
  if (!rough) return undefined;
  const earliest = first + LEAST_BASELINE;
  const guess = bestStretch(values, rough, earliest, split);
  const normal = normalOf(values, Math.max(older, Math.min(guess?.from ?? split, split))) ?? rough;
  const stretch = guess && bestStretch(values, normal, earliest, split);
  if (!stretch) return undefined;

  const { sign, from, to } = stretch;
  const inWindow = finite(values, Math.max(from, split), to);
  const share = inWindow.length / (values.length - split);
  // A brief change must beat the baseline's own extremes; a lasting one need only beat its usual range.
  const tail = share / 5;
  const reach = sign * (quantile(normal.values, sign > 0 ? 1 - tail : tail) - normal.level);
  const Q = 0.6;
  const height = sign * (quantile(inWindow, sign > 0 ? Q : 1 - Q) - normal.level);
  const size = Math.max(height, 0) / Math.max(normal.noise, reach);
  return { kind: sign > 0 ? "rise" : "fall", from, to, size, strength: strengthOf(size, to - from, share) };
}

function strengthOf(size: number, points: number, share: number): number {
  return Math.log1p(size) * (points / (points + 0.5)) * Math.min(share, 1) ** 0.1;
}

function normalOf(all: Float64Array, end: number): Normal | undefined {
  const values = finite(all, 0, end);
  if (values.length < LEAST_BASELINE) return undefined;
  const level = quantile(values, 0.5);
  const spread = (quantile(values, 0.75) - quantile(values, 0.25)) / 1.35;
  let [lowest, highest] = [level, level];
  for (let index = 0; index < all.length; index++) {
    const value = all[index] as number;
    if (value > highest && value < Number.POSITIVE_INFINITY) highest = value;
    if (value < lowest && value > Number.NEGATIVE_INFINITY) lowest = value;
  }
  const ceiling = highest <= 1 ? 1 : 100;
  const isFullShare = highest <= ceiling && level >= 0.99 * ceiling;
  const floor = Math.abs(level) * (isFullShare ? SHARE_FLOOR : NOISE_FLOOR) || (highest - lowest) / FROM_ZERO;
  // A few points understate the noise.
  const noise = Math.max(spread * (1 + LEAST_BASELINE / values.length), floor);
  return noise > 0 ? { level, noise, values } : undefined;
}

interface Stretch {
  sign: number;
  from: number;
  to: number;
  sum: number;
}

/**
 * The run of points with the most evidence of being unusual on one side (Kadane's maximum subarray). Distances are
 * compressed, so that one wild point does not outweigh a lasting shift.
 */
function bestStretch(values: Float64Array, normal: Normal, earliest: number, split: number): Stretch | undefined {
  const { level, noise } = normal;
  let best: Stretch | undefined;
  for (const sign of [1, -1]) {
    let peak = 0;
    for (let index = split; index < values.length; index++) {
      const distance = (sign * ((values[index] as number) - level)) / noise;
      if (distance > peak && distance < Number.POSITIVE_INFINITY) peak = distance;
    }
    if (peak <= UNUSUAL) continue;
    // Beside a large change, a slight one before it is not its start.
    const bar = Math.max(Math.log1p(UNUSUAL), Math.log1p(peak) * 0.4);
    let [sum, from] = [0, earliest];
    for (let index = earliest; index < values.length; index++) {
      const distance = (sign * ((values[index] as number) - level)) / noise;
      if (!Number.isFinite(distance)) continue;
      // What was over before the window does not count.
      if (sum <= 0) [sum, from] = [0, index];
      const gain = distance > 0 ? Math.log1p(distance) - bar : -bar;
      sum += gain;
      if (index >= split && gain > 0 && sum > (best?.sum ?? 0)) best = { sign, from, to: index + 1, sum };
    }
  }
  return best;
}

/** A series that is new, or has a gap much longer than any before. */
function presenceChange(values: Float64Array, split: number): Change | undefined {
  const first = values.findIndex(Number.isFinite);
  if (first < 0) return undefined;
  const change = (kind: Change["kind"], from: number, to: number, points: number): Change => {
    const strength = strengthOf(PRESENCE, points, points / (values.length - split));
    return { kind, from, to, size: PRESENCE, strength };
  };
  if (first > Math.max(split / 2, LEAST_BASELINE - 1) && values.some((value) => value > 0 || value < 0)) {
    const points = finite(values, split, values.length).length;
    if (points) return change("appeared", first, values.findLastIndex(Number.isFinite) + 1, points);
  }
  let [usual, missing, from, to] = [first, 0, 0, 0];
  for (let index = first; index <= values.length; index++) {
    if (index < values.length && !Number.isFinite(values[index])) {
      missing++;
      continue;
    }
    if (index <= split) usual = Math.max(usual, missing);
    else if (missing > to - from) [from, to] = [index - missing, index];
    missing = 0;
  }
  const isGone = from - first >= LEAST_BASELINE && to - from >= LEAST_BASELINE * (usual + 1);
  return isGone ? change("vanished", from, to, to - from) : undefined;
}

export function finite(values: Float64Array, from: number, to: number): Float64Array {
  const kept = values.slice(from, to);
  let length = 0;
  for (let index = 0; index < kept.length; index++) {
    const value = kept[index] as number;
    if (Number.isFinite(value)) kept[length++] = value;
  }
  return kept.subarray(0, length);
}

/** The value at this rank, by quickselect. It reorders `values`; NaN if there are none. */
export function quantile(values: Float64Array, rank: number): number {
  const wanted = Math.round(rank * (values.length - 1));
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[(low + high) >> 1] as number;
    let left = low;
    let right = high;
    while (left <= right) {
      while ((values[left] as number) < pivot) left++;
      while ((values[right] as number) > pivot) right--;
      if (left > right) break;
      const swapped = values[left] as number;
      values[left++] = values[right] as number;
      values[right--] = swapped;
    }
    if (wanted <= right) high = right;
    else if (wanted >= left) low = left;
    else break;
  }
  return values[wanted] ?? Number.NaN;
}
