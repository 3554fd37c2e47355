// Prices a cart, saves the session, charges the card and records the order. New releases load without a restart.
import { readFileSync } from "node:fs";
import { createPool } from "../lib/postgres.mjs";
import { redis } from "../lib/redis.mjs";
import { call, elapsed, increment, serve, settings, watch } from "../lib/service.mjs";

const VOUCHER_BYTES = 3_500_000;
const [configFile, pricingFile] = ["config.json", "pricing.mjs"].map((name) => new URL(name, import.meta.url));
const ca = settings.caFile && readFileSync(settings.caFile);
const vouchers = new Map();
let config;
let pricing;
let loads = 0;

function log(level, msg, fields) {
  console.log(JSON.stringify({ time: new Date().toISOString(), level, msg, ...fields }));
}

async function load() {
  pricing = await import(`${pricingFile}?${++loads}`);
  config = JSON.parse(readFileSync(configFile, "utf8"));
  if (!config.prerenderVouchers) vouchers.clear();
  log("info", `loaded release ${config.release}`);
}

await load();
watch([configFile, pricingFile], () => load().catch((error) => log("error", `release not loaded: ${error}`)));
const query = settings.postgres && createPool(settings.postgres, config.poolSize);

async function charge(cart, cents) {
  for (let attempt = 1; ; attempt++) {
    try {
      const options = { timeoutMs: config.chargeTimeoutMs, ca };
      const [status] = await call("POST", `${settings.payments}/charges`, { cart, cents }, options);
      if (status !== 200) throw new Error(`status ${status}`);
      return;
    } catch (error) {
      // An error with a code is a failure to connect, which another try will not mend.
      if (error.code || attempt > config.chargeRetries) throw new Error(`payments: ${error.message}`);
      increment("checkout_charge_retries_total");
      log("warn", `retrying charge at payments: ${error.message}`, { cart, attempt });
    }
  }
}

async function placeOrder(cart) {
  const cents = pricing.totalCents(cart);
  if (cart.promo && config.prerenderVouchers) vouchers.set(cart.id, Buffer.alloc(VOUCHER_BYTES, cart.promo));
  if (settings.redisPort) await redis(settings.redisPort, `SET session:${Number(cart.id)} ${cents} EX 60`);
  await charge(cart.id, cents);
  if (query) await query(`INSERT INTO orders (cart, cents) VALUES (${Number(cart.id)}, ${Number(cents)})`);
  else await call("POST", `${settings.ledger}/orders`, { cents });
  return { cents, message: pricing.THANKS };
}

async function handle({ method, path, body: cart }) {
  if (method === "GET" && /^\/products\/\d+$/.test(path)) return [200, { inStock: true }];
  if (method !== "POST" || path !== "/checkout") return [404, { error: "not found" }];
  const start = performance.now();
  const about = { cart: cart.id, country: cart.country, promo: cart.promo, release: config.release };
  try {
    const order = await placeOrder(cart);
    log("info", "order placed", { ...about, ms: elapsed(start) });
    return [200, order];
  } catch (error) {
    log("error", `order failed: ${error}`, { ...about, ms: elapsed(start), stack: error.stack });
    return [500, { error: "order failed" }];
  }
}

increment("checkout_charge_retries_total", 0);
serve(handle, { gauges: () => ({ checkout_vouchers_cached: vouchers.size }) });
if (process.send) setInterval(() => process.send({ rss: process.memoryUsage.rss() }), 200);
log("info", `listening on port ${settings.port}`);
