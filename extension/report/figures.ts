/** Each unit's size in the smallest of its kind. A bare number in the evidence may be in any unit of the same kind. */
const KINDS: Record<string, number>[] = [
  { "%": 1, percent: 1, ratio: 100 },
  { ms: 1, millisecond: 1, s: 1e3, sec: 1e3, second: 1e3, m: 6e4, min: 6e4, minute: 6e4, h: 36e5, hour: 36e5 },
  { byte: 1, kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30, mi: 2 ** 20, gi: 2 ** 30 },
  { k: 1e3, thousand: 1e3, million: 1e6 },
];
const UNITS = [...KINDS.flatMap(Object.keys), "x", "×"].sort((a, b) => b.length - a.length).join("|");
const NUMBER = String.raw`\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)?|\d+(?:\.\d+)?`;
const MONTH =
  "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?|oct|nov|dec|(?:septem|octo|novem|decem)ber)\\b";
/** Dates and times, which the evidence may hold in another zone or spelling, and addresses and versions. */
const NOT_A_FIGURE = [
  String.raw`\d{4}[-/]\d\d[-/]\d\d|\d\d/[a-z]{3}/\d{4}:?`,
  String.raw`(?:\d\d?:)+\d\d(?!\d)(?:[.,]\d+)?(?: ?[+-]\d\d:?\d\d\b(?!:))?|\d\d? ?[ap]\.?m\b`,
  String.raw`\b${MONTH}\.? +\d\d?\b(?![%.,]\d|%)(?:, \d{4})?|\d\d? ${MONTH}(?: \d{4})?`,
  String.raw`\d+(?:\.\d+){2,}`,
].join("|");
const FIGURE = new RegExp(
  String.raw`${NOT_A_FIGURE}|(?<![\w.#]|[a-z]-|REDACTED:)(${NUMBER})(?: ?(${UNITS})s?)?(?![\w]|[.,]\d)`,
  "gi",
);
const MEASUREMENT = new RegExp(
  String.raw`${NOT_A_FIGURE}|(?<![\d.])((?:${NUMBER})(?:e[+-]\d+)?)(?: ?(${UNITS})s?(?![a-z]))?`,
  "gi",
);

interface Measurement {
  value: number;
  unit: string;
}

/** Replaces each figure in a sentence: `37%`, `1,200`, `2.5 s`, but not `p99`, `5xx`, `14:05` or `v2.4.1`. */
export function replaceFigures(text: string, replace: (figure: string) => string): string {
  return text.replace(FIGURE, (whole, number?: string) => (number === undefined ? whole : replace(whole)));
}

/** A test of whether a figure stands in these outputs: as it is, rounded, or in another unit. */
export function figuresIn(outputs: string[]): (figure: string) => boolean {
  let known: Measurement[] | undefined;
  return (figure) => {
    known ??= outputs.flatMap(measurementsIn);
    const [claimed] = measurementsIn(figure);
    if (!claimed) return true;
    const decimals = /\.(\d+)/.exec(figure)?.[1]?.length ?? 0;
    // "1,200" may be 1,187 rounded, but "500" is not 502, and "40%" is not 37%.
    const zeros =
      claimed.value >= 1000 && !decimals
        ? Math.min(/0*$/.exec(`${claimed.value}`)?.[0].length ?? 0, `${claimed.value}`.length - 2)
        : 0;
    const tolerance = 0.5 * 10 ** (zeros - decimals);
    return known.some((found) =>
      readings(found, claimed.unit).some((value) => Math.abs(value - claimed.value) <= tolerance),
    );
  };
}

function measurementsIn(text: string): Measurement[] {
  const found = new Map<string, Measurement>();
  for (const [whole, number, unit = ""] of text.matchAll(MEASUREMENT)) {
    if (!number || found.has(whole)) continue;
    found.set(whole, { value: Number(number.replaceAll(",", "")), unit: unit.toLowerCase() });
    // In CSV, "200,502" is two numbers.
    if (number.includes(",")) for (const part of number.split(",")) found.set(part, { value: Number(part), unit: "" });
  }
  return [...found.values()];
}

/** What a number in the evidence comes to in `unit`. */
function readings({ value, unit: own }: Measurement, unit: string): number[] {
  const kind = KINDS.find((sizes) => Object.hasOwn(sizes, unit));
  const size = kind?.[unit] ?? 1;
  const ownSize = kind?.[own] ?? (own === "k" && !kind ? 1e3 : undefined);
  if (ownSize) return [(value * ownSize) / size];
  if (!kind) return [value];
  if (own) return own === "m" ? [value] : [];
  // A bare number is taken to be in the claimed unit, in the smallest, in seconds, or a ratio.
  return [
    value,
    value / size,
    ...(kind.s ? [(value * 1e3) / size] : []),
    ...(kind.ratio && value < 1 ? [value * 100] : []),
  ];
}
