import { DAY, HOUR, MINUTE } from "./format.ts";

const UNITS: [name: RegExp, milliseconds: number][] = [
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
  [/^(w|wks?|weeks?)$/, 7 * DAY],
];
const NUMBER_WORDS = "zero one two three four five six seven eight nine ten eleven twelve".split(" ");

/** `90m`, `1h30m`, `2 hours`, `half an hour`, in milliseconds; undefined for anything else. */
export function parseDuration(text: string): number | undefined {
  const spelled = text
    .toLowerCase()
    .replace(/\bhalf (an? )?/, "0.5 ")
    .replace(/^(an? )?(?=(minute|hour|day|week)\b)/, "1 ")
    .replace(/[a-z]+/g, (word) => (NUMBER_WORDS.includes(word) ? `${NUMBER_WORDS.indexOf(word)}` : word));
  let total = 0;
  const rest = spelled.replace(/(\d+(?:\.\d+)?) ?([a-z]+)(?: and |, | )?/g, (_, amount: string, unit: string) => {
    total += Number(amount) * (UNITS.find(([name]) => name.test(unit))?.[1] ?? Number.NaN);
    return "";
  });
  return rest === "" && total > 0 ? total : undefined;
}
