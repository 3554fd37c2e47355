import { describe, expect, it } from "vitest";
import { counts, digest, iso } from "./support.ts";

const ok = `${iso(0)} INFO ready`;
const failed = `${iso(1)} ERROR request 7 failed`;
const java = (cause) => [
  "java.lang.IllegalStateException: no cart",
  "\tat shop.Cart.load(Cart.java:12)",
  `Caused by: ${cause}`,
  "\tat shop.Pool.take(Pool.java:40)",
  "\t... 12 more",
];
const python = (last) => ["Traceback (most recent call last):", '  File "a.py", line 3, in run', "    pay()", last];

// biome-ignore format: reads as a table
const TRACES = [
  ["Java", [failed, ...java("java.sql.SQLException: pool is empty")], "request <*> failed: java.sql.SQLException: pool is empty"],
  ["wordless Python", ["ERROR:cart:", ...python("KeyError: 'rate'")], "cart: KeyError: 'rate'"],
  ["Python", [failed, ...python("KeyError: 'rate'")], "request <*> failed: KeyError: 'rate'"],
  ["bare Python", python("shop.errors.Declined: no funds"), "Traceback (most recent call last): shop.errors.Declined: no funds"],
  ["chained Python", [failed, ...python("KeyError: 1"), "", "During handling of the above exception, another exception occurred:", "", ...python("ValueError: bad rate")], "request <*> failed: ValueError: bad rate"],
  ["Node", ["TypeError: x is not a function", "    at pay (/app/a.js:3:9)", "    at /app/b.js:1:1 {", "  code: 'X'", "}"], "TypeError: x is not a function"],
  ["Go", ["panic: nil map", "", "goroutine 1 [running]:", "main.pay(0x0, {0x1, 0x2})", "\t/app/a.go:12 +0x1d", "created by main.main"], "panic: nil map"],
  [".NET", [failed, "System.Net.WebException (0x80004005): call failed", " ---> System.IO.IOException: pipe is shut", "   at Shop.Pipe.Read()", "   --- End of inner exception stack trace ---", "--- End of stack trace from previous location ---", "   at Shop.Cart.Load() in /src/Cart.cs:line 12"], "request <*> failed: System.IO.IOException: pipe is shut"],
  [".NET console", ["fail: Shop.Cart[1]", "      Request 7 failed", "      System.TimeoutException: no answer", "         at Shop.Cart.Load()"], "Shop.Cart: Request <*> failed: System.TimeoutException: no answer"],
  ["Postgres", ["2026-03-01 10:00:01 UTC [7] a@b ERROR:  no such column", "2026-03-01 10:00:01 UTC [7] a@b STATEMENT:  SELECT x", "\tFROM y"], "no such column"],
];

describe.each(TRACES)("a %s trace", (_, trace, template) => {
  const lines = [ok, ...trace, ok, ...trace, ok, ...trace, ok];
  const expected = { [template]: 3, ready: 4 };

  it("is one event", async () => {
    const result = await digest(lines);
    expect(counts(result)).toEqual(expected);
    expect(result.lines).toBe(lines.length);
  });

  it.each([
    ["CRI", (line) => `2026-03-01T10:00:01.000000000Z stderr F ${line}`],
    ["Docker's JSON", (line) => JSON.stringify({ log: `${line}\n`, time: iso(1) })],
    ["a Compose prefix", (line) => `web-1  | ${line}`],
  ])("is one event behind %s", async (_, wrap) => {
    expect(counts(await digest(lines.map(wrap)))).toEqual(expected);
  });

  it("is one event when it comes in small pieces", async () => {
    const pieces = `${`${ok}\n`.repeat(200)}${lines.join("\r\n")}`.match(/.{1,7}/gs).map((piece) => Buffer.from(piece));
    expect(counts(await digest(pieces))).toEqual({ ...expected, ready: 204 });
  });
});

it("tells events apart by their root cause, and shows its frame", async () => {
  const result = await digest([failed, ...java("a.PoolException: empty"), failed, ...java("a.DiskException: slow")]);
  expect(result.templates).toHaveLength(2);
  expect(result.text).toContain("at shop.Pool.take(Pool.java:40)");
});

it("shows the top frame of a trace in a JSON field", async () => {
  const stack = "TypeError: no rate\n    at tax (/app/tax.js:4:2)\n    at run (/app/a.js:1:1)";
  const { text } = await digest([JSON.stringify({ level: "error", msg: "order failed", pad: "x".repeat(300), stack })]);
  expect(text).toContain("order failed: TypeError: no rate");
  expect(text).toContain("at tax (/app/tax.js:4:2)");
});

it("takes the parts of a line that the container runtime cut for one event", async () => {
  const line = JSON.stringify({ level: "error", msg: "order failed", body: "lorem ipsum ".repeat(3000) });
  const parts = line.match(/.{1,16384}/g).map((part, n) => `${iso(1)} stdout ${n < 2 ? "P" : "F"} ${part}`);
  const lines = [...parts, `${iso(2)} stdout F INFO ready`];
  expect(counts(await digest([...lines, ...lines, ...lines]))).toEqual({ "order failed": 3, ready: 3 });
});

it("does not take a log that is all indented for one event", async () => {
  expect(counts(await digest(["   step 1 done", "   step 2 done", "   step 3 done"]))).toEqual({ "step <*> done": 3 });
});

it("does not bury a crash in indented text", async () => {
  const { templates } = await digest(["Last State:", "    Started: today", "    Reason: OOMKilled"]);
  expect(templates[0].template).toContain("OOMKilled");
});
