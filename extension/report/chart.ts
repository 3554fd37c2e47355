import { wallClock } from "../time/format.ts";
import { type Chart, formatValue } from "./exhibits.ts";
import { escapeHtml } from "./html.ts";

const [WIDTH, HEIGHT] = [340, 130];
const [LEFT, RIGHT, TOP, BOTTOM] = [42, 334, 18, 110];

/** One series as inline SVG, with the moment that it changed. */
export function drawChart({ id, name, onset, points }: Chart): string {
  const values = points.flatMap(([, value]) => value ?? []);
  const [first, last] = [points[0]?.[0] ?? 0, points.at(-1)?.[0] ?? 0];
  const [low, high] = [Math.min(0, ...values), Math.max(...values)];
  const x = (time: number): number => round(LEFT + ((time - first) / (last - first || 1)) * (RIGHT - LEFT));
  const y = (value: number): number => round(BOTTOM - ((value - low) / (high - low || 1)) * (BOTTOM - TOP));
  // After a gap the line starts afresh; "h0" gives a lone point a dot.
  const path = points.map(([time, value], index) => {
    if (value === null) return "";
    return (points[index - 1]?.[1] ?? null) === null ? `M${x(time)} ${y(value)}h0` : `L${x(time)} ${y(value)}`;
  });
  const stamp = (time: number): string => {
    const span = last - first;
    return span > 86_400_000 ? wallClock(time).slice(5, 16) : wallClock(time).slice(11, span > 600_000 ? 16 : 19);
  };
  const label = (left: number, top: number, anchor: string, words: string, style = ""): string =>
    `<text x="${left}" y="${top}" text-anchor="${anchor}"${style}>${words}</text>`;
  const changed = onset ? Date.parse(onset) : Number.NaN;
  const marker =
    changed >= first && changed <= last
      ? `<path class="onset" d="M${x(changed)} ${TOP - 4}V${BOTTOM}"/>` +
        label(
          Math.min(Math.max(x(changed), LEFT + 30), RIGHT - 45),
          10,
          "middle",
          `changed ${stamp(changed)}`,
          ' class="onset"',
        )
      : "";
  const summary = `${name}: from ${formatValue(Math.min(...values))} to ${formatValue(high)}`;
  return [
    `<figure><figcaption>${escapeHtml(name)} <a class="cite" href="#${id.toLowerCase()}">[${id}]</a></figcaption>`,
    `<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${escapeHtml(summary)}">`,
    `<path class="grid" d="M${LEFT} ${TOP}H${RIGHT}M${LEFT} ${BOTTOM}H${RIGHT}"/>`,
    high > low ? label(LEFT - 5, TOP + 4, "end", formatValue(high)) : "",
    label(LEFT - 5, BOTTOM + 4, "end", formatValue(low)),
    label(LEFT, HEIGHT - 4, "start", stamp(first)),
    label(RIGHT, HEIGHT - 4, "end", `${stamp(last)} UTC`),
    `${marker}<path class="series" d="${path.join("")}"/></svg></figure>`,
  ].join("");
}

function round(value: number): number {
  return Math.round(value * 10) / 10;
}
