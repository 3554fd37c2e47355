import { expect, it } from "vitest";
import { figuresIn, replaceFigures } from "../../extension/report/figures.ts";

it.each([
  ["37% of 1,200 requests took 2.5 s.", "<37%> of <1,200> requests took <2.5 s>."],
  ["a decrease 40 times, for 12 minutes, 3x", "a decrease <40> times, for <12 minutes>, <3x>"],
  ["from 20 to 2.", "from <20> to <2>."],
  ["p99, 5xx, v2.4.1, web-1, 9f3c2ab, #42 and 10.0.0.7", "p99, 5xx, v2.4.1, web-1, 9f3c2ab, #42 and 10.0.0.7"],
  ["2026-03-01T10:12:04Z, 14:05, March 1, 3 am", "2026-03-01T10:12:04Z, 14:05, March 1, 3 am"],
])("finds the figures in %j", (text, expected) => {
  expect(replaceFigures(text, (figure) => `<${figure}>`)).toBe(expected);
});

it.each([
  ["37%", "37.4%", true],
  ["37%", "ratio 0.372", true],
  ["40%", "37%", false],
  ["37%", "took 37ms", false],
  ["1,200", "1187 failed", true],
  ["1,000", "1400 failed", false],
  ["500", "status 502", false],
  ["502", "GET,200,502", true],
  ["2 s", "after 2000 ms", true],
  ["2.3 seconds", "duration_ms=2310", true],
  ["250 ms", "latency_seconds 0.25", true],
  ["512 MiB", "rss 536870912", true],
  ["1.2k", "1187", true],
  ["1200", "1.2k", true],
  ["15,000,000", "1.5e+07", true],
  ["5", "15 errors", false],
  ["12 minutes", "2026-03-12 10:12:04 up", false],
])("%s stands in %j: %s", (figure, output, expected) => {
  expect(figuresIn([output])(figure)).toBe(expected);
});
