import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { at, digest, every, window } from "./support.ts";

const timeOf = async (stamp, options) => (await digest([`${stamp} INFO ready`], options)).first;

describe("stamps", () => {
  it.each([
    ["2026-03-01T10:00:05Z", "2026-03-01T10:00:05Z"],
    ["2026-03-01t10:00:05z", "2026-03-01T10:00:05Z"],
    ["2026-03-01T15:30:05.5+05:30", "2026-03-01T10:00:05.500Z"],
    ["2026-03-01T05:00:05-0500", "2026-03-01T10:00:05Z"],
    ["2026-03-01 12:00:05.25+02", "2026-03-01T10:00:05.250Z"],
    ["2026-03-01 02:00:05 -0800", "2026-03-01T10:00:05Z"],
    ["2026-03-01 07:00:05.123 -03", "2026-03-01T10:00:05.123Z"],
    ["2026-03-01 21:00:05 +11 [88]", "2026-03-01T10:00:05Z"],
    ["2026-03-01 10:00:05 +12 ms", "2026-03-01T10:00:05Z"],
    ["2026-03-01 10:00:05 +10ms", "2026-03-01T10:00:05Z"],
    ["2026-03-01 10:00:05 -40", "2026-03-01T10:00:05Z"],
    ["2026-03-01 15:30:05 UTC+05:30", "2026-03-01T10:00:05Z"],
    ["2026-03-01 15:30:05 GMT+5:30", "2026-03-01T10:00:05Z"],
    ["2026-03-01 18:00:05 UTC+8", "2026-03-01T10:00:05Z"],
    ["Sun Mar 01 2026 15:30:05 GMT+0530 (India Standard Time)", "2026-03-01T10:00:05Z"],
    ["Sun Mar 01 15:30:05 GMT+05:30 2026", "2026-03-01T10:00:05Z"],
    ["Sun Mar  1 07:00:05 -03 2026", "2026-03-01T10:00:05Z"],
    ["Sun Mar 1 07:00:05 2026 -0300", "2026-03-01T10:00:05Z"],
    ["2026-03-01 02:00:05 PST", "2026-03-01T10:00:05Z"],
    ["2026-03-01 10:00:05,007", "2026-03-01T10:00:05.007Z"],
    ["2026-03-01T10:00Z", "2026-03-01T10:00:00Z"],
    ["20260301T100005Z", "2026-03-01T10:00:05Z"],
    ["2026/3/1 10:00:05", "2026-03-01T10:00:05Z"],
    ["01.03.2026 10:00:05", "2026-03-01T10:00:05Z"],
    ["03/01/2026 10:00:05 PM", "2026-03-01T22:00:05Z"],
    ["28/02/2026 12:00:05 AM", "2026-02-28T00:00:05Z"],
    ["26/03/01 10:00:05", "2026-03-01T10:00:05Z"],
    ["01-Mar-2026 10:00:05.250", "2026-03-01T10:00:05.250Z"],
    ["Sun, 01 Mar 2026 10:00:05 GMT", "2026-03-01T10:00:05Z"],
    ["Mar 1, 2026 10:00:05 AM", "2026-03-01T10:00:05Z"],
    ["Sun Mar  1 11:00:05 CET 2026", "2026-03-01T10:00:05Z"],
    ["Dec 31 23:00:05", "2025-12-31T23:00:05Z"],
    ["10:00:05.250", "2026-03-01T10:00:05.250Z"],
    ["1772359205", "2026-03-01T10:00:05Z"],
    ["1772359205.25", "2026-03-01T10:00:05.250Z"],
    ["1772359205250", "2026-03-01T10:00:05.250Z"],
    ["1772359205250123", "2026-03-01T10:00:05.250Z"],
    ["1772359205250123456", "2026-03-01T10:00:05.250Z"],
    ["2026-13-01 10:00:05", null],
    ["2026-03-01 10:61:05", null],
  ])("reads %s", async (stamp, expected) => {
    expect(await timeOf(stamp)).toBe(expected);
  });

  it("reads each stamp of a log, whatever the one before it was", async () => {
    const times = fc.array(fc.integer({ min: 0, max: 400_000_000 }), { minLength: 3, maxLength: 20 });
    await fc.assert(
      fc.asyncProperty(times, async (offsets) => {
        const lines = offsets.map((offset) => `${new Date(at(0) + offset).toISOString()} INFO ready`);
        const { first, last } = await digest(lines);
        expect([first, last].map(Date.parse)).toEqual(
          [Math.min(...offsets), Math.max(...offsets)].map((n) => at(0) + n),
        );
      }),
    );
  });

  it("reads zoneless stamps in the given zone, across a change of clocks, and says so", async () => {
    const lines = ["2026-03-29 01:59:00 INFO ready", "2026-03-29 03:01:00 INFO ready"];
    const result = await digest(lines, { timezone: "Europe/Berlin" });
    expect(result).toMatchObject({ first: "2026-03-29T00:59:00Z", last: "2026-03-29T01:01:00Z" });
    expect(result.text).toContain("Stamps without a zone were read as Europe/Berlin.");
    expect(await timeOf("2026-03-01 15:30:05", { timezone: "UTC+5:30" })).toBe("2026-03-01T10:00:05Z");
  });

  it("assumes no zone for stamps that have one", async () => {
    const result = await digest(every(1, 0, 3, "INFO ready"), { timezone: "Asia/Kolkata" });
    expect(result).toMatchObject({ first: "2026-03-01T10:00:00Z", assumedZone: null });
  });

  it.each([
    ["now", { now: Date.UTC(2026, 0, 1, 1) }],
    ["a window years ago", { now: Date.UTC(2030, 5, 1), window: { since: Date.UTC(2026, 0, 1) } }],
  ])("takes syslog over New Year by %s", async (_, options) => {
    const result = await digest(["Dec 31 23:59:58 web d[1]: ready", "Jan  1 00:00:02 web d[1]: ready"], options);
    expect(result).toMatchObject({ first: "2025-12-31T23:59:58Z", last: "2026-01-01T00:00:02Z" });
  });
});

describe("a log that misses the window", () => {
  const local = every(10, 19_800, 20_400, "INFO ready").map((line) => line.replace("Z", ""));

  it("gives its span and points at the zone", async () => {
    const { text, headline } = await digest(local, window(300, 600));
    expect(text).toContain("No line falls in the window; the log covers 2026-03-01 15:30:00 to 15:39:50 UTC.");
    expect(text).toMatch(/starts 5h 20m after the window\. Likely a time zone mix-up/);
    expect(headline).toContain("wrong time zone?");
  });

  it("ends an ongoing window now", async () => {
    const { text, templates } = await digest(local, { window: { since: at(300) }, now: at(600) });
    expect(text).toContain("ends 5h 30m in the future");
    expect(templates).toEqual([]);
  });

  it("does not blame the zone for a log of another week", async () => {
    expect((await digest(local, window(900_000, 900_600))).text).not.toContain("mix-up");
  });
});

it("counts lines without a time, with the line before them", async () => {
  const lines = [...every(1, 0, 5, "INFO ready"), "early", ...every(1, 10, 15, "INFO ready"), "Killed"];
  const result = await digest(lines, window(10, 15));
  expect(result).toMatchObject({ lines: 12, linesWithoutTime: 2 });
  expect(result.templates[0]).toMatchObject({ template: "Killed", count: 1 });
  expect(result.templates.find(({ template }) => template === "early")).toMatchObject({ baselineCount: 1 });
});

it("keeps a line stamped in whole seconds in a window that starts within its second", async () => {
  const lines = ["2026-03-01 10:00:09 ERROR refused", "2026-03-01 10:00:10 ERROR refused"];
  expect((await digest(lines, window(10.4, 15))).templates).toMatchObject([{ count: 1, baselineCount: 1 }]);
});
