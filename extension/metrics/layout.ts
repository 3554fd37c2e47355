import { clip, plainText } from "../shared/text.ts";
import { formatDuration, formatWindow } from "../time/format.ts";
import type { Span } from "./prometheus.ts";

const WIDTH = 80;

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
export function tokensIn(lines: string[]): number {
  return Buffer.byteLength(lines.join("\n")) / 3;
}

export function formatStep(times: number[]): string {
  const steps = times.slice(1).map((time, index) => time - (times[index] ?? 0));
  const usual = steps.sort((a, b) => a - b)[steps.length >> 1] ?? 0;
  return usual > 0 && usual < 1000 ? `${usual}ms` : formatDuration(usual);
}

export function listSome(items: string[], most: number): string {
  const shown = items.slice(0, most).map((item) => clip(item, 200));
  return shown.join(", ") + (items.length > most ? ` and ${items.length - most} more` : "");
}
