import { describe, expect, it } from "vitest";
import { counts, digest } from "./support.ts";

const T = "2026-03-01T10:00:05.250Z";
const WHOLE = "2026-03-01T10:00:05Z";
const json = JSON.stringify;
const M = "disk 3 is slow";
const TEMPLATE = "disk <*> is slow";

// biome-ignore format: reads as a table
const FORMATS = [
  ["pino", json({ level: 40, time: Date.parse(T), pid: 40, msg: M }), "warn", T],
  ["zap", json({ level: "warn", ts: Date.parse(T) / 1000, caller: "a/b.go:1", msg: M }), "warn", T],
  ["logrus", json({ level: "warning", msg: M, time: "2026-03-01T11:00:05+01:00" }), "warn", WHOLE],
  ["ECS", json({ "@timestamp": T, log: { level: "WARN" }, message: M }), "warn", T],
  ["flat ECS", json({ "@timestamp": T, "log.level": "error", message: M }), "error", T],
  ["Docker", json({ log: `WARN ${M}\n`, stream: "stderr", time: "2026-03-01T10:00:05.250123456Z" }), "warn", T],
  ["JSON in Docker's JSON", json({ log: `${json({ level: 50, msg: M })}\n`, time: T }), "error", T],
  ["journald", json({ __REALTIME_TIMESTAMP: `${Date.parse(T)}000`, PRIORITY: "3", MESSAGE: M }), "error", T],
  ["journald bytes", json({ __REALTIME_TIMESTAMP: `${Date.parse(T)}000`, MESSAGE: [...Buffer.from(`\x1b[31m${M}`)] }), null, T],
  ["nested date", json({ t: { $date: T }, s: "W", msg: M }), "warn", T],
  ["logfmt", `time="${T}" level=error msg="${M}" disk=3`, "error", T],
  ["RFC 3164", `<12>Mar  1 10:00:05 web-1 diskd[7]: ${M}`, "warn", WHOLE, `diskd: ${TEMPLATE}`],
  ["RFC 5424", `<11>1 ${T} web-1 diskd 7 - [x@1 a="b\\]"] ${M}`, "error", T, `diskd: ${TEMPLATE}`],
  ["syslog with an ISO stamp", `2026-03-01T10:00:05+0000 web diskd: ${M}`, null, WHOLE, `diskd: ${TEMPLATE}`],
  ["JSON behind syslog", `Mar  1 10:00:05 web diskd[7]: ${json({ level: "warn", msg: M })}`, "warn", WHOLE, `diskd: ${TEMPLATE}`],
  ["nginx error", `2026/03/01 10:00:05 [error] 8#8: *12 ${M}`, "error", WHOLE],
  ["Apache error", `[Sun Mar 01 10:00:05.250000 2026] [core:warn] [pid 8:tid 9] ${M}`, "warn", T],
  ["combined", `10.0.0.1 - - [01/Mar/2026:11:00:05 +0100] "GET /v2/cart/17?a=b HTTP/1.1" 502 0 "-" "curl"`, "error", WHOLE, "GET /v2/cart/<*> 502"],
  ["common", `::1 - ada [01/Mar/2026:10:00:05 +0000] "POST /pay HTTP/2.0" 200 5`, "info", WHOLE, "POST /pay 200"],
  ["a request that is none", `10.0.0.1 - - [01/Mar/2026:10:00:05 +0000] "\\x16\\x03" 400 0`, "warn", WHOLE, "- - 400"],
  ["JSON access", json({ time: T, method: "GET", path: "/cart/9", status: 503 }), "error", T, "GET /cart/<*> 503"],
  ["a request after its status", `[WEB] 2026/03/01 - 10:00:05 | 503 |  1.2ms |  10.0.0.1 | GET      "/cart/9"`, "error", WHOLE, "GET /cart/<*> 503"],
  ["a load balancer", `Mar  1 10:00:05 lb proxy[7]: 10.0.0.1:33 in app/a1 0/0/1/2/3 504 212 - - sH-- 1/1/0/0/0 0/0 "GET /pay HTTP/1.1"`, "error", WHOLE, "GET /pay 504"],
  ["a request with a header", `[${T}] "POST /pay HTTP/1.1" 503 UF 0 91`, "error", T, "POST /pay 503"],
  ["IIS", "2026-03-01 10:00:05 10.0.0.9 GET /cart/9 - 443 - 10.0.0.1 Mozilla/5.0+(X11) - 500 0 64 215", "error", WHOLE, "GET /cart/<*> 500"],
  ["Squid", "1772359205.250     12 10.0.0.1 TCP_MISS/503 412 GET http://shop.test/cart - HIER_NONE/- text/html", "error", T, "GET http://shop.test/cart 503"],
  ["CloudFront", "2026-03-01\t10:00:05\tFRA2-C1\t412\t10.0.0.1\tGET\tcdn.test\t/cart/9\t502\t-", "error", WHOLE, "GET /cart/<*> 502"],
  ["auditd", "type=SYSCALL msg=audit(1772359205.250:81): syscall=59 success=no", null, T, "SYSCALL: syscall=<*> success=no"],
  [".NET on one line", `${T} fail: Shop.Disk[0] ${M}`, "error", T, `Shop.Disk: ${TEMPLATE}`],
  ["a zone as hours", `2026-03-01 07:00:05.250 -03 [88] app@shop ERROR:  ${M}`, "error", T],
  ["JavaScript's date", `Sun Mar 01 2026 15:30:05 GMT+0530 (India Standard Time) WARN ${M}`, "warn", WHOLE],
  ["a sentence that opens with a level's word", `${T} fail over to disk 3`, null, T, "fail over to disk <*>"],
  ["klog", `E0301 10:00:05.250000      12 disk.go:88] ${M}`, "error", T],
  ["CRI", `2026-03-01T10:00:05.250000000Z stderr F ERROR ${M}`, "error", T],
  ["Log4j", `2026-03-01 10:00:05,250 WARN  [pool 1] com.example.Disk - ${M}`, "warn", T, `Disk: ${TEMPLATE}`],
  ["Python", `2026-03-01 10:00:05,250 - disks - CRITICAL - ${M}`, "fatal", T],
  ["Python's default", `WARNING:disks:${M}`, "warn", null, `disks: ${TEMPLATE}`],
  ["Postgres", `2026-03-01 11:00:05.250 CET [88] app@shop ERROR:  ${M}`, "error", T],
  ["Redis", `7:M 01 Mar 2026 10:00:05.250 # ${M}`, "warn", T],
  ["a pod's prefix", `[pod/web-5d9f-xkqzp/app] ${T} WARN ${M}`, "warn", T],
  ["a pod's prefix and stamps", `[pod/web-1/app] 2026-03-01T10:00:05.250000000Z ${json({ level: "warn", msg: M })}`, "warn", T],
  ["a Compose prefix", `web-1  | ${T} ERROR ${M}`, "error", T],
  ["a stream name, then a stamp", `${T} shop/web/0a1b2c ${json({ level: "warn", msg: M })}`, "warn", T],
  ["labels, then the line", `${T} {app="web", pod="web-1"} level=warn msg="${M}"`, "warn", T],
  ["colour", `\x1b[2m${T}\x1b[0m \x1b[31mERROR\x1b[0m ${M}`, "error", T],
  ["colour in JSON", json({ log: `\x1b[33mWARN\x1b[0m ${M}\n`, time: T }), "warn", T],
  ["no header", M, null, null],
  ["a time in a sentence", "backup ended at 2026-03-01 10:00:05", null, null, "backup ended at <*>"],
  ["an id that looks like a time", "order 1772359205 was placed", null, null, "order <*> was placed"],
];

describe("formats", () => {
  // Three lines, because the first two are parsed and the third is known by its shape.
  it.each(FORMATS)("reads %s", async (_, line, level, time, template = TEMPLATE) => {
    const { templates } = await digest([line, line, line]);
    expect(templates).toMatchObject([{ template, level, count: 3, first: time, last: time }]);
  });
});

describe("what never merges", () => {
  const apart = async (make, values) => {
    const lines = Array.from({ length: 10 * values.length }, (_, n) => make(values[n % values.length], n));
    return (await digest(lines)).templates.map(({ count }) => count);
  };

  // biome-ignore format: reads as a table
  it.each([
    ["statuses", (v, n) => `10.0.0.1 - - [01/Mar/2026:10:00:05 +0000] "GET /a/${n} HTTP/1.1" ${v} 200`, [200, 502, 504]],
    ["routes", (v, n) => `10.0.0.1 - - [01/Mar/2026:10:00:05 +0000] "GET /${v}/${n} HTTP/1.1" 200 9`, ["cart", "pay", "items", "users", "v1", "v2"]],
    ["methods", (v) => `${T} INFO ${v} /cart 200 3ms`, ["GET", "POST", "PUT", "DELETE"]],
    ["levels", (v) => `${T} ${v} ${M}`, ["INFO", "WARN", "ERROR"]],
    ["numbered levels", (v) => json({ ms: 30, level: v, msg: M }), [30, 40, 50]],
    ["syslog priorities", (v) => `<${v}>Mar  1 10:00:05 web d[1]: ${M}`, [11, 12, 14]],
    ["klog's levels", (v) => `${v}0301 10:00:05.250000 1 a.go:8] ${M}`, ["I", "W", "E"]],
    ["statuses in text", (v, n) => `${T} WARN call ${n} ended with status=${v} in ${n}ms`, [0, 429, 503]],
    ["exit codes", (v, n) => `${T} WARN worker ${n} exited with code ${v}.`, [1, 137, 143]],
    ["statuses after a URL", (v, n) => `info: Web[2]\n      Request finished HTTP/2 GET https://shop.test/cart/${n} - ${v} - text/html 2ms`, [200, 500]],
    ["error numbers", (v) => `${T} ERROR write failed with error number ${v}`, [2, 28]],
    ["Windows results", (v) => `${T} ERROR setup failed [HRESULT = ${v}]`, ["0x800f0922", "0x80070005"]],
    ["Oracle's codes", (v) => `${T} ERROR the query ended with ${v}.`, ["ORA-01403", "ORA-00060"]],
    ["messages below a heading", (v, n) => `fail: Shop.Cart[0]\n      => RequestId:${n}\n      ${v}`, ["Cart is locked", "No tax rate for the order"]],
    ["leading codes", (v) => `${T} ERROR ${v}: the query was stopped`, ["DBX-00060", "DBX-01013"]],
    ["codes in fields", (v, n) => json({ level: "error", msg: "call ended", code: v, n }), ["E42", "E43", "LATE"]],
    ["errors in fields", (v) => json({ level: "error", msg: "call ended", err: { message: v } }), ["no route", "bad card"]],
    ["health", (v) => `${T} INFO probe ended healthy=${v}`, [true, false]],
    ["quoted errors", (v) => `${T} ERROR sync ended err="${v}"`, ["no route to host", "not the leader"]],
    ["outcomes", (v) => `${T} INFO container ended reason=${v}`, ["Completed", "OOMKilled", "Error"]],
  ])("keeps %s apart", async (_, make, values) => {
    expect(await apart(make, values)).toEqual(values.map(() => 10));
  });

  it("takes very many different codes for ids", async () => {
    const lines = Array.from({ length: 200 }, (_, n) => `${T} INFO sent login code ${1000 + n}`);
    expect(counts(await digest(lines))).toEqual({ "sent login code <*>": 200 });
  });

  it("folds the names in a route once there are many", async () => {
    const name = (n) => n.toString(26).replace(/\d/g, (digit) => "qrstuvwxyz"[digit]);
    const lines = Array.from({ length: 99 }, (_, n) => `${T} INFO GET /users/x${name(n)}/cart 200`);
    expect(counts(await digest(lines))).toEqual({ "GET /users/<*>/cart 200": 99 });
  });
});
