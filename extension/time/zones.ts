import { Info } from "luxon";
import { UserError } from "../shared/errors.ts";
import { suggest } from "../shared/nearest.ts";

/** Abbreviations as people use them. Each of these has one common meaning. */
const ABBREVIATIONS: Record<string, string> = {
  Z: "UTC",
  UTC: "UTC",
  GMT: "UTC",
  WET: "UTC",
  WEST: "UTC+1",
  BST: "UTC+1",
  CET: "UTC+1",
  CEST: "UTC+2",
  EET: "UTC+2",
  EEST: "UTC+3",
  SAST: "UTC+2",
  MSK: "UTC+3",
  PKT: "UTC+5",
  IST: "Asia/Kolkata",
  WIB: "UTC+7",
  SGT: "UTC+8",
  HKT: "UTC+8",
  AWST: "UTC+8",
  JST: "UTC+9",
  KST: "UTC+9",
  AEST: "UTC+10",
  AEDT: "UTC+11",
  NZST: "UTC+12",
  NZDT: "UTC+13",
  BRT: "UTC-3",
  EDT: "UTC-4",
  EST: "UTC-5",
  CDT: "UTC-5",
  MDT: "UTC-6",
  MST: "UTC-7",
  PDT: "UTC-7",
  PST: "UTC-8",
  ET: "America/New_York",
  CT: "America/Chicago",
  MT: "America/Denver",
  PT: "America/Los_Angeles",
};

/** What an abbreviation means to someone who lives in a zone that uses it too. */
const LOCAL_MEANINGS: Record<string, [home: RegExp, zone: string][]> = {
  IST: [
    [/^Europe\/Dublin/, "UTC+1"],
    [/^Asia\/(Jerusalem|Tel_Aviv)/, "UTC+2"],
  ],
  CST: [
    [/^(America|US|Canada)\//, "UTC-6"],
    [/^Asia\/(Shanghai|Taipei|Macau|Hong_Kong)/, "UTC+8"],
  ],
};

export function isZoneAbbreviation(word: string): boolean {
  return [ABBREVIATIONS, LOCAL_MEANINGS].some((table) => Object.hasOwn(table, word.toUpperCase()));
}

/** An IANA name, or `UTC+5:30`, for a name, abbreviation or offset. `home` settles a shared abbreviation. */
export function resolveZone(name: string, home = ""): string {
  const upper = name.trim().toUpperCase();
  if (isZoneAbbreviation(upper)) {
    const zone = LOCAL_MEANINGS[upper]?.find(([place]) => place.test(home))?.[1] ?? ABBREVIATIONS[upper];
    if (zone) return zone;
    throw new UserError(`"${name}" is ambiguous: several zones use it. Write one like America/Chicago, or -06:00.`);
  }
  const [, sign, hours, minutes = "00"] = /^(?:UTC|GMT)?([+-])(\d{1,2})(?::?([0-5]\d))?$/.exec(upper) ?? [];
  if (sign && Number(hours) <= 14) return `UTC${sign}${Number(hours)}${minutes === "00" ? "" : `:${minutes}`}`;
  if (Info.isValidIANAZone(name.trim())) return name.trim();
  const hint = suggest(name, Intl.supportedValuesOf("timeZone")).replace(/^Use one of.*/, "");
  throw new UserError(`Unknown time zone "${name}". ${hint || "Write one like UTC, Asia/Kolkata or +05:30."}`);
}
