import { describe, expect, it } from "vitest";
import { formatDuration, formatWindow, isoUtc } from "../../extension/time/format.ts";
import { parseBounds, parseWindow } from "../../extension/time/window.ts";

const now = Date.parse("2026-03-10T16:00:00Z");
const spell = ({ since, until }) =>
  [since, until].flatMap((time) => (time ? [isoUtc(time).slice(5, 19)] : [])).join(" ");

describe("parseWindow", () => {
  it.each([
    ["2h", "03-10T14:00:00"],
    ["last 2h", "03-10T14:00:00"],
    ["LAST 90 Minutes", "03-10T14:30:00"],
    ["1h30m", "03-10T14:30:00"],
    ["1 hour and 30 minutes", "03-10T14:30:00"],
    ["past hour", "03-10T15:00:00"],
    ["the last two hours", "03-10T14:00:00"],
    ["half an hour ago", "03-10T15:30:00"],
    ["now-15m", "03-10T15:45:00"],
    ["since 14:05", "03-10T14:05:00"],
    ["since 2pm", "03-10T14:00:00"],
    ["since noon", "03-10T12:00:00"],
    ["since midnight", "03-10T00:00:00"],
    ["since 23:30", "03-09T23:30:00"],
    ["14:05 to now", "03-10T14:05:00"],
    ["since 14:05 +05:30", "03-10T08:35:00"],
    ["since 07:00 PDT", "03-10T14:00:00"],
    ["since 09:00 America/New_York", "03-10T13:00:00"],
    ["since friday 10:00", "03-06T10:00:00"],
    ["since yesterday", "03-09T00:00:00"],
    ["yesterday", "03-09T00:00:00 03-10T00:00:00"],
    ["14:00-15:30", "03-10T14:00:00 03-10T15:30:00"],
    ["14:00-15:30 IST", "03-10T08:30:00 03-10T10:00:00"],
    ["14:00 IST to 15:30", "03-10T08:30:00 03-10T10:00:00"],
    ["14:00 – 15:30 UTC+2", "03-10T12:00:00 03-10T13:30:00"],
    ["between 1pm and 2pm", "03-10T13:00:00 03-10T14:00:00"],
    ["14:00 for 30m", "03-10T14:00:00 03-10T14:30:00"],
    ["3h ago to 1h ago", "03-10T13:00:00 03-10T15:00:00"],
    ["yesterday 23:00 to 01:00", "03-09T23:00:00 03-10T01:00:00"],
    ["23:00-01:00", "03-09T23:00:00 03-10T01:00:00"],
    ["14:00-15:00 yesterday", "03-09T14:00:00 03-09T15:00:00"],
    ["1 March 10:00 to 11:00", "03-01T10:00:00 03-01T11:00:00"],
    ["25/02/2026 10:00", "02-25T10:00:00"],
    ["2026-03-01", "03-01T00:00:00"],
    ["2026-03-01 10:00", "03-01T10:00:00"],
    ["2026-03-01 10:00:00 UTC", "03-01T10:00:00"],
    ["2026-03-01 10:00-11:00", "03-01T10:00:00 03-01T11:00:00"],
    ["2026-03-01T10:00:07.250", "03-01T10:00:07"],
    ["2026-03-01T10:00:00-05:00", "03-01T15:00:00"],
    ["2026-03-01 10:00:00 -0500", "03-01T15:00:00"],
    ["2026-03-01T10:00:00+05:30", "03-01T04:30:00"],
    ["2026-03-01T10:00:00Z/2026-03-01T11:00:00Z", "03-01T10:00:00 03-01T11:00:00"],
    ["2026-03-01T10:00Z to 2026-03-01T11:00Z", "03-01T10:00:00 03-01T11:00:00"],
    ["1772359200", "03-01T10:00:00"],
    ["1772359200000", "03-01T10:00:00"],
    ["1772359200-1772362800", "03-01T10:00:00 03-01T11:00:00"],
  ])("reads %s", (text, expected) => {
    expect(spell(parseWindow(text, { now, zone: "UTC" }))).toBe(expected);
  });

  it.each([
    ["since 14:05", "Asia/Kolkata", "03-10T08:35:00"],
    ["yesterday 23:00", "Pacific/Auckland", "03-10T10:00:00"],
    ["2026-03-07 12:00", "America/New_York", "03-07T17:00:00"],
    ["since 14:00 IST", "Asia/Jerusalem", "03-10T12:00:00"],
    ["since 08:00 CST", "America/Chicago", "03-10T14:00:00"],
  ])("reads %s in %s", (text, zone, expected) => {
    expect(spell(parseWindow(text, { now, zone }))).toBe(expected);
  });

  it.each([
    ["90", /ambiguous.*unit/],
    ["01/02/2026 10:00", /ambiguous.*month/],
    ["01.02.2026", /ambiguous.*month/],
    ["01-02-2026", /ambiguous.*month/],
    ["last night", /ambiguous/],
    ["since 14:00 CST", /ambiguous.*zones/],
    ["2025-11-02 01:30 America/New_York", /ambiguous.*went back/],
    ["2026-03-08 02:30 America/New_York", /did not exist/],
    ["15:30-14:00", /reversed/],
    ["2026-03-02T10:00Z to 2026-03-01T10:00Z", /reversed/],
    ["tomorrow 10:00", /starts in the future/],
    ["2030-01-01T00:00:00Z", /starts in the future/],
    ["15:00-17:00", /ends in the future/],
    ["14:00 Asia/Kolkatta", /Unknown time zone/],
    ["2026-02-30T10:00:00Z", /Cannot read/],
    ["soonish", /Cannot read "soonish".*Try/],
    ["14:05 banana", /Cannot read/],
    ["99999999w", /Cannot read/],
    ["", /Cannot read/],
  ])("refuses %s", (text, message) => {
    expect(() => parseWindow(text, { now, zone: "UTC" })).toThrow(message);
  });
});

it("reads --since and --until as one window", () => {
  const clock = { now, zone: "UTC" };
  expect(spell(parseBounds({ since: "yesterday 23:00", until: "01:00" }, clock))).toBe("03-09T23:00:00 03-10T01:00:00");
  expect(parseBounds({ until: "1h" }, clock)).toEqual({ until: now - 3_600_000 });
  expect(() => parseBounds({ since: "1h", until: "2h" }, clock)).toThrow(/reversed/);
});

it("echoes a window in any zone", () => {
  const window = { since: now, until: now + 5_400_000 };
  expect(formatWindow(window, "Asia/Kolkata")).toBe("2026-03-10 21:30 to 23:00 Asia/Kolkata");
  expect(formatWindow({ since: now }, "UTC-3:30")).toBe("2026-03-10 12:30 UTC-3:30, ongoing");
  expect(formatDuration(5_400_000)).toBe("1h 30m");
});
