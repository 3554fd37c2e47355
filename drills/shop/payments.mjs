// Charges cards with a few workers and a bounded queue. It does not notice when a caller has given up.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { elapsed, serve, settings, watch } from "./lib/service.mjs";

const WORKERS = 4;
const MAX_QUEUE = 30;

function log(level, message, fields = {}) {
  const pairs = Object.entries(fields).map(([key, value]) => ` ${key}=${value}`);
  console.log(`time=${new Date().toISOString()} level=${level} msg="${message}"${pairs.join("")}`);
}

const tuning = { bankMs: 15, webhookFails: false };
const queue = [];
let busy = 0;

async function charge({ cart, cents }) {
  if (queue.length >= MAX_QUEUE) {
    log("warn", "queue is full, charge refused", { cart, queue: queue.length });
    return [503, { error: "busy" }];
  }
  const start = performance.now();
  if (busy < WORKERS) busy++;
  else await new Promise((resolve) => queue.push(resolve));
  const waited = elapsed(start);
  await sleep(tuning.bankMs * (0.9 + Math.random() * 0.2));
  const next = queue.shift();
  if (next) next();
  else busy--;
  log("info", "charged", { cart, cents, queue_ms: waited, bank_ms: elapsed(start) - waited });
  return [200, { charged: cents }];
}

setInterval(() => {
  if (tuning.webhookFails) log("error", "analytics webhook was not delivered", { status: 410 });
}, 1500);

const tls = () => ({ key: readFileSync(settings.tls.key), cert: readFileSync(settings.tls.cert) });

const server = serve(
  ({ path, body }) => {
    if (path === "/tuning") return [200, Object.assign(tuning, body)];
    return path === "/charges" ? charge(body) : [404];
  },
  { tls: settings.tls && tls(), gauges: () => ({ payments_queue_length: queue.length }) },
);
if (settings.tls) watch([settings.tls.cert], () => server.setSecureContext(tls()));
log("info", "listening", { port: settings.port });
