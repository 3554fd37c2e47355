// A stand-in for the orders database. Like many an old system, it logs in local time and does not say so.
import { setTimeout as sleep } from "node:timers/promises";
import { elapsed, serve, settings } from "./lib/service.mjs";

const clock = new Intl.DateTimeFormat("sv-SE", { timeZone: settings.zone, dateStyle: "short", timeStyle: "medium" });

function log(level, message) {
  const now = new Date();
  console.log(`${clock.format(now)},${String(now.getMilliseconds()).padStart(3, "0")} ${level} ${message}`);
}

let orders = 41_200;
let segment = 310;
let compactionMs = 20;

setInterval(async () => {
  const start = performance.now();
  await sleep(compactionMs * (1 + Math.random()));
  const took = elapsed(start);
  if (compactionMs > 500) log("WARN", `background compaction of segment ${++segment} is slow: ${took} ms`);
  else log("INFO", `compacted segment ${++segment} in ${took} ms`);
}, 2000);

serve(async ({ path, body }) => {
  if (path === "/tuning") {
    ({ compactionMs } = body);
    return [200];
  }
  if (path !== "/orders") return [404];
  const start = performance.now();
  await sleep(1 + Math.random() * 4);
  log("INFO", `committed order ${++orders} for ${body.cents} cents in ${elapsed(start)} ms`);
  return [201, { order: orders }];
});
log("INFO", `ledger is listening on port ${settings.port}`);
