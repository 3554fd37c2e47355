import { casual } from "chrono-node/en";
import { DateTime } from "luxon";
import { UserError } from "../shared/errors.ts";
import { parseDuration } from "./duration.ts";
import { isZoneAbbreviation, resolveZone } from "./zones.ts";

/** One end of a window, as it was typed. A time with no day is placed by the caller. */
export interface Moment {
  time: DateTime;
  typed: "instant" | "day" | "day and time" | "time";
  text: string;
}

const ISO = /^\d{4}-?\d\d-?\d\d([T ]\d\d(:?\d\d){0,2}([.,]\d+)?( ?(Z|[+-]\d\d(:?\d\d)?))?)?$/i;

/** Splits off a trailing zone: `14:00 IST`, `14:00 +05:30`, `14:00 Asia/Kolkata`. */
export function splitZone(text: string, home: string): { rest: string; zone?: string } {
  const named = /^(.*?)(?: |(?<=\d))\(?([a-z]+(?:\/[\w+-]+)*)\)?$/i.exec(text);
  if (named?.[2] && (named[2].includes("/") || isZoneAbbreviation(named[2]))) {
    return { rest: named[1] ?? "", zone: resolveZone(named[2], home) };
  }
  const offset = /^(.*\S)(?: ?(?:UTC|GMT)([+-][\d:]+)| ?(\+\d\d(?::?\d\d)?)| (-\d{4}))$/i.exec(text);
  if (offset) return { rest: offset[1] ?? "", zone: resolveZone(offset[2] ?? offset[3] ?? offset[4] ?? "") };
  return { rest: text };
}

/** Undefined if `text` is not a time at all; throws if it is one that could mean two things. */
export function readMoment(text: string, now: DateTime): Moment | undefined {
  const instant = (time: number): Moment => ({
    time: DateTime.fromMillis(Math.round(time), { zone: now.zone }),
    typed: "instant",
    text,
  });
  if (/^now$/i.test(text)) return instant(now.toMillis());
  if (/^(\d{9,10}|@\d{1,10})(\.\d+)?$/.test(text)) return instant(Number(text.replace("@", "")) * 1000);
  if (/^\d{13}$/.test(text)) return instant(Number(text));
  const ago = parseDuration(text.replace(/^((in )?(the )?(last|past) |(now ?)?- ?)/i, "").replace(/ ago$/i, ""));
  if (ago) return ago < now.toMillis() ? instant(now.toMillis() - ago) : undefined;
  if (ISO.test(text) && /[T ].*[Z+-]/i.test(text)) {
    const time = DateTime.fromISO(text.toUpperCase().replace(" ", "T").replace(" ", ""), { setZone: true });
    return time.isValid ? { time, typed: "instant", text } : undefined;
  }
  if (/^\d{1,4}$/.test(text)) {
    throw new UserError(`"${text}" is ambiguous. Add a unit (${text}m), or write a time of day (14:05).`);
  }
  const { rest, zone } = splitZone(text, now.zoneName ?? "");
  return readCalendar(rest, zone ? now.setZone(zone) : now);
}

function readCalendar(text: string, now: DateTime): Moment | undefined {
  const [, first, second] =
    /(?<![\d:./-])(\d\d?)[/.](\d\d?)(?:[/.]\d{2,4})?(?![\d:])/.exec(
      text.replace(/-(?=\d\d?-\d{4})|-(?=\d{4}\b)/g, "/"),
    ) ?? [];
  if (Number(first) <= 12 && Number(second) <= 12 && Number(first) !== Number(second)) {
    throw new UserError(`"${text}" is ambiguous: the day or the month could come first. Write it like 2026-03-01.`);
  }
  const spelled = ISO.test(text) ? text.replace(",", ".") : text;
  const [result] = casual.parse(spelled, { instant: now.toJSDate(), timezone: now.offset });
  if (!result || result.end || spelled.replace(result.text, "").replace(/\b(at|on|around|about)\b|[, ]/gi, "")) return;

  const { start } = result;
  const hasTime = start.isCertain("hour") || /\b(noon|midnight)\b/i.test(text);
  if (!hasTime && /morning|afternoon|evening|night|\b(week|month|year)/i.test(text)) {
    throw new UserError(`"${text}" is ambiguous. Give a time, as in "yesterday 23:00".`);
  }
  const hasDay = start.isCertain("day") || start.isCertain("weekday");
  if (!hasDay && !hasTime) return;
  const part = (name: Parameters<typeof start.get>[0]): number => start.get(name) ?? 0;
  const day = hasDay ? now.set({ year: part("year"), month: part("month"), day: part("day") }) : now;
  const lastWeek = !start.isCertain("day") && day.startOf("day") > now && !/next/i.test(text);
  const midnight = day.minus({ weeks: lastWeek ? 1 : 0 }).startOf("day");
  if (!hasTime) return { time: midnight, typed: "day", text };

  const clock = { hour: part("hour"), minute: part("minute"), second: part("second") };
  const time = midnight.set({ ...clock, millisecond: part("millisecond") });
  if (time.hour !== clock.hour) {
    throw new UserError(`"${text}" did not exist in ${now.zoneName}: the clocks went forward. Write it in UTC.`);
  }
  return { time, typed: hasDay ? "day and time" : "time", text };
}

/** The instant, unless the clocks showed that time twice. */
export function settle({ time, typed, text }: Moment): number {
  if (typed !== "instant" && time.getPossibleOffsets().length > 1) {
    throw new UserError(`"${text}" is ambiguous in ${time.zoneName}: the clocks went back. Write it in UTC.`);
  }
  return time.toMillis();
}
