export type DecimalMark = "." | ",";

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const WITH_UNIT = /^([+-]?)[$€£]?([\d.,]*\d\.?(?:e[+-]?\d+)?)([\p{L}%$€£/]*)$/iu;

/** Dashboards export each cell in its handiest unit, so one column may mix them. Others are left as they are. */
const UNITS: Record<string, number> = {
  n: 1e-9,
  u: 1e-6,
  ns: 1e-9,
  μs: 1e-6,
  us: 1e-6,
  ms: 1e-3,
  min: 60,
  mins: 60,
  h: 3600,
  hour: 3600,
  hours: 3600,
  d: 86_400,
  day: 86_400,
  days: 86_400,
};

/** What `m` is in this column: minutes beside other times, and thousandths beside plain numbers, as in `900m` of CPU. */
export function scaleOfM(cells: string[]): number {
  if (!cells.some((cell) => cell.endsWith("m"))) return 1;
  if (cells.some((cell) => /\d ?(?:m?s|h|d)$/.test(cell))) return 60;
  return cells.some((cell) => /[1-9]0*[nu]?$/.test(cell)) ? 1e-3 : 1;
}

export function isMissing(cell: string): boolean {
  return /^(|[-–—?]+|nan|#?n\/?a|null|none|nil|undefined|no data)$/i.test(cell);
}

function tidy(cell: string): string {
  return cell
    .normalize("NFKC")
    .replace(/^="(.*)"$/, "$1")
    .replace(/[\s'’]/g, "")
    .replace("−", "-")
    .replace(/^\((.*)\)$|^(.*\d)-$/, "-$1$2");
}

/** NaN if the cell is no number. */
export function readNumber(cell: string, mark: DecimalMark, m = 1): number {
  if (mark === "." && PLAIN.test(cell)) return Number(cell);
  const text = tidy(cell);
  if (/^[+-]?(inf(inity)?|∞)$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  const [, sign, digits, unit = ""] = WITH_UNIT.exec(text) ?? [];
  if (!digits || markIn(digits) === (mark === "." ? "," : ".")) return Number.NaN;
  const [, prefix, binary] = /^([kKMGT])(i?)(?:B|b|$)/.exec(unit) ?? [];
  const scale = prefix
    ? (binary ? 1024 : 1000) ** ("KMGT".indexOf(prefix.toUpperCase()) + 1)
    : unit === "m"
      ? m
      : UNITS[unit];
  return Number(sign + digits.replaceAll(mark === "." ? "," : ".", "").replace(",", ".")) * (scale ?? 1);
}

/** The decimal mark that these digits prove, or `either` for the likes of 1,234. */
function markIn(digits: string): DecimalMark | "either" | undefined {
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(digits)) return "either";
  const last = /[.,](?=[^.,]*$)/.exec(digits)?.[0] as DecimalMark | undefined;
  if (!last || digits.indexOf(last) === digits.lastIndexOf(last)) return last;
  return last === "." ? "," : ".";
}

/** One mark for the whole file, from the first cells that prove it. */
export function decimalMarkOf(
  rows: { cells: string[]; line: number }[],
  columns: number[],
  delimiter: string,
): DecimalMark {
  const votes = { ".": 0, ",": 0 };
  let doubt: string | undefined;
  for (const { cells, line } of rows) {
    for (const column of columns) {
      const digits = WITH_UNIT.exec(tidy(cells[column] ?? ""))?.[2] ?? "";
      const mark = markIn(digits);
      // Where commas separate the cells, a lone point is a decimal one.
      if (mark !== "either") votes[mark ?? "."] += mark ? 1 : 0;
      else if (digits.includes(",") || delimiter === ";") doubt ??= `"${cells[column]}" on line ${line}`;
    }
    if (votes["."] + votes[","] > 100) break;
  }
  if (doubt && !votes["."] && !votes[","]) {
    throw new Error(`${doubt} is ambiguous: its mark could be for decimals or thousands. Export plain numbers.`);
  }
  return votes[","] > votes["."] ? "," : ".";
}
