import { DateTime } from "luxon";
import { UserError } from "../shared/errors.ts";
import { oneLine } from "../shared/text.ts";
import { parseDuration } from "./duration.ts";
import { HOUR, MINUTE, type TimeWindow, wallClock } from "./format.ts";
import { type Moment, readMoment, settle, splitZone } from "./moment.ts";
import { resolveZone } from "./zones.ts";

export const WINDOW_EXAMPLES = "2h, since 14:05, 14:00-15:30 IST, yesterday 23:00 to 01:00";
const MAX_LENGTH = 200;
const CLOCK_SKEW = MINUTE;
/** `23:00 to 01:00` crosses midnight; `15:30 to 14:00` is a slip. */
const LONGEST_OVERNIGHT = 12 * HOUR;
const SEPARATORS = [/ (?:to|until|till|through|and) | ?(?:\.\.|–|—|->) ?| - /gi, /[-/]/g];

export interface Clock {
  now?: number;
  /** For times typed without a zone. */
  zone: string;
}

/** An incident's window from what people type. It has begun and, if it has an end, has ended. */
export function parseWindow(text: string, clock: Clock): TimeWindow {
  return checkPast(readWindow(text, clock), clock);
}

export function parseTime(text: string, clock: Clock): number {
  return readWindow(text, clock).since;
}

/** `--since` and `--until`, either of which may be absent. `--since` alone may hold a whole window. */
export function parseBounds({ since, until }: { since?: string; until?: string }, clock: Clock): Partial<TimeWindow> {
  if (until === undefined) return since === undefined ? {} : readWindow(since, clock);
  if (since === undefined) return { until: parseTime(until, clock) };
  const [start, end] = [since, until].map((text) => readMoment(tidy(text), nowIn(clock)) ?? refuse(text));
  return between(start as Moment, end as Moment, nowIn(clock));
}

export function checkPast(window: TimeWindow, { now = Date.now() }: Clock): TimeWindow {
  const future = (what: string, time: number, fix: string): UserError =>
    new UserError(`The window ${what} in the future: ${wallClock(time)} UTC, and it is ${wallClock(now)} UTC. ${fix}`);
  if (window.since > now) throw future("starts", window.since, "Check the date and the zone.");
  if ((window.until ?? 0) > now + CLOCK_SKEW) {
    throw future("ends", window.until ?? 0, 'If it is still going on, give only the start: "since 14:00".');
  }
  return window;
}

function nowIn({ now = Date.now(), zone }: Clock): DateTime {
  return DateTime.fromMillis(now, { zone: resolveZone(zone) });
}

function tidy(text: string): string {
  if (text.length > MAX_LENGTH) refuse(text);
  return oneLine(text)
    .replace(/^(["'])(.*)\1$/, "$2")
    .replace(/^(since|from|between|starting|after|for) /i, "");
}

function refuse(text: string): never {
  throw new UserError(`Cannot read "${oneLine(text, 60)}" as a time. Try: ${WINDOW_EXAMPLES}, ISO or Unix seconds.`);
}

function readWindow(typed: string, clock: Clock): TimeWindow {
  const text = tidy(typed).replace(/,? (ongoing|onwards?|(to|until|till|-) now)$/i, "");
  const now = nowIn(clock);
  // A zone after the end holds for the start too: `14:00-15:30 IST`.
  const shared = now.setZone(splitZone(text, clock.zone).zone ?? now.zone);

  const [, from, length] = /^(.+) for (.+)$/i.exec(text) ?? [];
  const lasted = parseDuration(length ?? "");
  if (from && lasted) {
    const { since } = readWindow(from, clock);
    return { since, until: since + lasted };
  }
  // `1 hour and 30 minutes` is one time, not two.
  for (const separator of parseDuration(text.replace(/^(last|past) | ago$/i, "")) ? [] : SEPARATORS) {
    for (const { 0: mark, index } of text.matchAll(separator)) {
      const [left, right] = [text.slice(0, index), text.slice(index + mark.length)];
      if (mark.length === 1 && /[-/]/.test(mark) && !splitsTwoTimes(left, right)) continue;
      const start = readMoment(left, shared);
      const end = start && readMoment(right, start.typed === "instant" ? shared : shared.setZone(start.time.zone));
      if (start && end) return between(start, end, now);
    }
  }
  const moment = readMoment(text, now) ?? refuse(typed);
  const since = settle(latestPast(moment, now));
  const nextDay = moment.time.plus({ days: 1 });
  const isWholeDay =
    moment.typed === "day" && !/^\s*(since|from|after|starting)/i.test(typed) && /^[a-z]+$/i.test(text);
  return isWholeDay && nextDay <= now ? { since, until: nextDay.toMillis() } : { since };
}

/** Whether a bare `-` or `/` stands between two times, and not inside a date or before an offset. */
function splitsTwoTimes(left: string, right: string): boolean {
  const isOffset = /\dT[\d:.,]+$|\d:\d\d:\d\d([.,]\d+)? ?$/i.test(left) && /^(0\d|1[0-2]):?[03]0$/.test(right);
  const holdsTime = (text: string): boolean => /\d:\d\d|\d ?[ap]m\b|^\d{9}/i.test(text);
  return !isOffset && holdsTime(left) && holdsTime(right);
}

/** At 03:00, `23:30` is last night. */
function latestPast(moment: Moment, now: DateTime): Moment {
  return moment.typed === "time" && moment.time > now ? { ...moment, time: moment.time.minus({ days: 1 }) } : moment;
}

function onDayOf(moment: Moment, other: Moment): Moment {
  const { year, month, day } = other.time.setZone(moment.time.zone);
  return { ...moment, time: moment.time.set({ year, month, day }) };
}

function between(typedStart: Moment, typedEnd: Moment, now: DateTime): TimeWindow {
  if (/^now$/i.test(typedEnd.text)) return { since: settle(latestPast(typedStart, now)) };
  const takesEndsDay = typedStart.typed === "time" && typedEnd.typed === "day and time";
  let start = takesEndsDay ? onDayOf(typedStart, typedEnd) : latestPast(typedStart, now);
  let end = typedEnd.typed === "time" ? onDayOf(typedEnd, start) : typedEnd;
  const overnight = end.time.plus({ days: 1 }).toMillis() - start.time.toMillis();
  if (end.time <= start.time && overnight > 0 && overnight <= LONGEST_OVERNIGHT) {
    if (end.typed === "time") end = { ...end, time: end.time.plus({ days: 1 }) };
    else if (takesEndsDay) start = { ...start, time: start.time.minus({ days: 1 }) };
  }
  const [since, until] = [settle(start), settle(end)];
  if (until <= since) {
    throw new UserError(
      `The window is reversed: it ends (${wallClock(until)} UTC) before it starts (${wallClock(since)} UTC). ` +
        "Swap the two, or give each its day.",
    );
  }
  return { since, until };
}
