import { DAY, HOUR, startOfSecond, type TimeWindow, wallClock } from "../time/format.ts";
import { MONTHS } from "./stamps.ts";

const [SPACE, PLUS, COMMA, MINUS, DOT, ZERO, COLON] = [32, 43, 44, 45, 46, 48, 58];
const [UPPER_A, UPPER_M, UPPER_P, UPPER_Z, LOWER_A] = [65, 77, 80, 90, 97];
const [UTC, GMT] = ["UTC", "GMT"].map((name) => Buffer.from(name).readUIntBE(0, 3));
const LF = 10;
const UNKNOWN = 0;
/** Too large for any field. */
const MISSING = 99_999;
const MONTH_NUMBERS = new Map(MONTHS.map((name, index) => [Buffer.from(name).readUIntBE(0, 3), index + 1]));

/** Reads stamps from bytes as UTC milliseconds, and remembers what it had to assume. */
export class Clock {
  readonly assumed = { zone: false, year: false, date: false, dayOrder: false };
  private readonly zone: string;
  /** A stamp without a year or a date is taken to lie near this, and not in the future. */
  private readonly anchor: number;
  private readonly latest: number;
  private readonly hourStarts = new Map<number, number>();
  private lastHourKey = Number.NaN;
  private lastHourStart = Number.NaN;
  private dayComesFirst: boolean | undefined;
  private bytes: Uint8Array = Buffer.alloc(0);
  private at = 0;
  // The stamp that was read last, up to its minute.
  private year = UNKNOWN;
  private month = UNKNOWN;
  private day = UNKNOWN;
  private hour = 0;
  private minute = 0;
  private readonly minuteBytes = new Uint8Array(64);
  private minuteLength = 0;
  private minuteLayout = "";

  constructor(zone: string, window: Partial<TimeWindow>, now: number) {
    this.zone = zone;
    this.anchor = window.until ?? window.since ?? now;
    this.latest = Math.min(this.anchor + 183 * DAY, Math.max(this.anchor, now) + 2 * DAY);
  }

  /** NaN if the bytes at `start` are no time. */
  read(bytes: Uint8Array, start: number, layout: string, namedOffset: number | undefined): number {
    this.bytes = bytes;
    this.at = start;
    if (layout === "e") return this.epoch();
    if (!this.skipKnownMinute(layout)) this.readToMinute(layout);
    const hasSeconds = layout !== "YMDhm";
    const seconds = hasSeconds ? this.number(2) : 0;
    const withinHour = this.minute * 60_000 + seconds * 1000 + (hasSeconds ? this.fraction() : 0);
    const hour = this.hourOfDay(this.hour);
    const isYearLast = layout === "bDhmsY";
    const offsetBeforeYear = isYearLast ? this.offset() : undefined;
    const year = isYearLast ? this.number(4) : this.year;
    if (!(this.month <= 12 && this.day <= 31 && hour <= 24 && this.minute < 60 && seconds <= 60)) return Number.NaN;
    const offset = offsetBeforeYear ?? this.offset() ?? namedOffset;
    return this.hourStart(year, this.month, this.day, hour, offset === undefined) + withinHour - (offset ?? 0) * 60_000;
  }

  /** A busy log writes the same minute over and over. */
  private skipKnownMinute(layout: string): boolean {
    const { bytes, at, minuteBytes, minuteLength } = this;
    if (layout !== this.minuteLayout || at + minuteLength >= bytes.length) return false;
    // From the end, where stamps differ first. The byte after the minute counts: `:5:` is not `:55`.
    for (let index = minuteLength; index >= 0; index--) if (bytes[at + index] !== minuteBytes[index]) return false;
    this.at += minuteLength;
    return true;
  }

  private readToMinute(layout: string): void {
    const start = this.at;
    this.year = this.month = this.day = UNKNOWN;
    for (let field = 0; layout[field] !== "m"; field++) {
      // biome-ignore format: reads as a table
      switch (layout[field]) {
        case "Y": this.year = this.number(4); break;
        case "y": this.year = 2000 + this.number(2); break;
        case "M": case "p": this.month = this.number(2); break;
        case "b": this.month = this.monthName(); break;
        case "D": case "q": this.day = this.number(2); break;
        case "h": this.hour = this.number(2); break;
      }
    }
    this.minute = this.number(2);
    if (layout === "pqYhms" && this.isDayFirst()) [this.month, this.day] = [this.day, this.month];
    this.minuteLength = Math.min(this.at - start, this.minuteBytes.length - 1);
    this.minuteLayout = layout;
    for (let index = 0; index <= this.minuteLength; index++) this.minuteBytes[index] = this.bytes[start + index] ?? 0;
  }

  /** Skips to the next digits, and reads at most `width` of them. */
  private number(width: number): number {
    const { bytes } = this;
    let { at } = this;
    while (!isDigit(bytes[at])) if (bytes[at++] === LF || at >= bytes.length) return MISSING;
    let value = 0;
    for (const end = at + width; at < end && isDigit(bytes[at]); at++) value = value * 10 + (bytes[at] as number) - 48;
    this.at = at;
    return value;
  }

  /** In milliseconds. After a colon the digits count milliseconds, and may lack their leading zeros. */
  private fraction(): number {
    const { bytes } = this;
    const mark = bytes[this.at];
    if ((mark !== DOT && mark !== COMMA && mark !== COLON) || !isDigit(bytes[this.at + 1])) return 0;
    const start = ++this.at;
    const value = this.number(3);
    const digits = mark === COLON ? 3 : this.at - start;
    while (isDigit(bytes[this.at])) this.at++;
    return digits === 3 ? value : digits === 2 ? value * 10 : value * 100;
  }

  private hourOfDay(hour: number): number {
    const { bytes, at } = this;
    if (bytes[at + 2] !== UPPER_M || bytes[at] !== SPACE || (bytes[at + 3] as number) >= LOWER_A) return hour;
    if (bytes[at + 1] !== UPPER_A && bytes[at + 1] !== UPPER_P) return hour;
    this.at += 3;
    return (hour % 12) + (bytes[at + 1] === UPPER_P ? 12 : 0);
  }

  private monthName(): number {
    const { bytes } = this;
    let letters = 0;
    for (const end = this.at + 12; this.at < end; ) {
      letters = ((letters << 8) | (bytes[this.at++] as number) | 32) & 0xffffff;
      const month = letters >= 0x610000 ? MONTH_NUMBERS.get(letters) : undefined;
      if (month) return month;
    }
    return MISSING;
  }

  /** Minutes east of UTC, if `Z`, `+02`, `+02:00`, ` +0200` or ` GMT+2` follows. */
  private offset(): number | undefined {
    const { bytes } = this;
    if (((bytes[this.at] as number) & ~32) === UPPER_Z) return 0;
    const isApart = bytes[this.at] === SPACE;
    let at = isApart ? this.at + 1 : this.at;
    const isNamed = isUniversal(bytes, at);
    if (isNamed) at += 3;
    const sign = bytes[at];
    if ((sign !== PLUS && sign !== MINUS) || !isDigit(bytes[at + 1])) return undefined;
    const end = isDigit(bytes[at + 2]) ? at + 3 : at + 2;
    const hasMinutes = isDigit(bytes[end + 1]) && (bytes[end] === COLON || isDigit(bytes[end]));
    if (!isNamed && (end === at + 2 || (isApart && !hasMinutes && isAmount(bytes, at + 1)))) return undefined;
    const minutes = this.number(2) * 60 + (hasMinutes ? this.number(2) : 0);
    return sign === PLUS ? minutes : -minutes;
  }

  /** Seconds, milliseconds, microseconds or nanoseconds, told apart by their length. */
  private epoch(): number {
    const seconds = this.number(10);
    if (seconds < 1e9) return Number.NaN;
    return seconds * 1000 + (isDigit(this.bytes[this.at]) ? this.number(3) : this.fraction());
  }

  /** For 03/04/2026: a number above 12 settles it; until one comes, the reading nearer to the window. */
  private isDayFirst(): boolean {
    const { year, month: first, day: second } = this;
    if (first > 12 || second > 12) this.dayComesFirst = first > 12;
    if (this.dayComesFirst === undefined && first !== second) {
      const distance = (month: number, day: number): number => Math.abs(Date.UTC(year, month - 1, day) - this.anchor);
      this.dayComesFirst = distance(second, first) < distance(first, second);
      this.assumed.dayOrder = true;
    }
    return this.dayComesFirst ?? false;
  }

  private hourStart(year: number, month: number, day: number, hour: number, isLocal: boolean): number {
    const key = (((year * 13 + month) * 32 + day) * 25 + hour) * 2 + (isLocal ? 1 : 0);
    if (key === this.lastHourKey) return this.lastHourStart;
    let start = this.hourStarts.get(key);
    if (start === undefined) {
      const wall = this.completeDate(year, month, day, hour);
      start = isLocal ? wall - this.zoneOffset(wall - this.zoneOffset(wall)) : wall;
      this.assumed.zone ||= isLocal && !Number.isNaN(start);
      if (this.hourStarts.size > 100_000) this.hourStarts.clear();
      this.hourStarts.set(key, start);
    }
    this.lastHourKey = key;
    this.lastHourStart = start;
    return start;
  }

  private completeDate(year: number, month: number, day: number, hour: number): number {
    if (year >= MISSING) return Number.NaN;
    if (year !== UNKNOWN) return month && day ? Date.UTC(year, month - 1, day, hour) : Number.NaN;
    if (month === UNKNOWN) {
      this.assumed.date = true;
      const limit = this.anchor + this.zoneOffset(this.anchor) + 6 * HOUR;
      return Math.floor((limit - hour * HOUR) / DAY) * DAY + hour * HOUR;
    }
    this.assumed.year = true;
    const lastYear = new Date(this.latest).getUTCFullYear();
    const time = Date.UTC(lastYear, month - 1, day, hour);
    return time <= this.latest ? time : Date.UTC(lastYear - 1, month - 1, day, hour);
  }

  private zoneOffset(time: number): number {
    if (this.zone === "UTC" || Number.isNaN(time)) return 0;
    return Date.parse(`${wallClock(time, this.zone).replace(" ", "T")}Z`) - startOfSecond(time);
  }
}

/** Whether `UTC` or `GMT` is at `at`. */
function isUniversal(bytes: Uint8Array, at: number): boolean {
  const letters = ((bytes[at] as number) << 16) | ((bytes[at + 1] as number) << 8) | (bytes[at + 2] as number);
  return letters === UTC || letters === GMT;
}

/** Whether the two digits at `at` begin the message, as in `+12 ms`, and are not the hours of a zone, as in `-03`. */
function isAmount(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== ZERO && (bytes[at] !== ZERO + 1 || (bytes[at + 1] as number) > ZERO + 4)) return true;
  const next = bytes[at + 2] as number;
  if (next === SPACE) return bytes[at] !== ZERO && (bytes[at + 3] as number) >= LOWER_A;
  return next >= LOWER_A || next === DOT || isDigit(next);
}

function isDigit(byte: number | undefined): boolean {
  return (byte as number) >= 48 && (byte as number) <= 57;
}
