import { dice } from "../../bench/metrics-incidents.ts";
import { answersOk, freePort, LOOPBACK, Scope, startPrometheus } from "../../drills/servers/index.ts";
import { stopLater, until } from "../support/wait.ts";

const MINUTE = 60_000;
/** The recording runs from minute -60 to minute 30 around this, two days ago at 10:00 UTC. */
export const SINCE = (Math.floor(Date.now() / 86_400_000) - 2) * 86_400_000 + 600 * MINUTE;
export const at = (minute) => SINCE + minute * MINUTE;
export const WINDOW = { since: at(0), until: at(30) };

export function newScope() {
  const scope = new Scope({ path: process.env.PI_INCIDENT_TEST_PATH });
  stopLater(() => scope.close());
  return scope;
}

/** A shop, scraped every 15 s. At minute 10 its checkout service goes wrong. */
function samples() {
  const roll = dice(7);
  const lines = [];
  const gauge = (name, valueAt, every = 15) => {
    for (let second = -3600; second <= 1800; second += every) {
      const value = valueAt(second / 60);
      if (value !== undefined) lines.push([name, value, SINCE / 1000 + second]);
    }
  };
  const counter = (name, rateAt, resetAt) => {
    let total = 0;
    gauge(name, (minute) => {
      if (rateAt(minute) === undefined) return undefined;
      total = (minute === resetAt ? 0 : total) + 15 * rateAt(minute);
      return total;
    });
  };
  const around = (level) => level * roll(0.95, 1.05);

  for (const job of ["checkout", "cart"]) gauge(`up{job="${job}"}`, () => 1);
  gauge('up{job="mailer"}', (minute) => Number(minute < 15));
  counter('http_requests_total{job="checkout",code="200"}', () => around(50));
  counter('http_requests_total{job="checkout",code="500"}', (minute) => around(minute > 10 ? 20 : 0.2));
  counter('http_requests_total{job="cart",code="200"}', () => around(30), 5);
  counter('retries_total{job="checkout"}', (minute) => (minute >= 20 ? 3 : undefined));
  counter('context_switches{job="checkout"}', () => around(900));
  const isSlow = (minute) => minute > 12;
  counter('latency_seconds_bucket{job="checkout",le="0.1"}', (minute) => (isSlow(minute) ? 0 : 50));
  counter('latency_seconds_bucket{job="checkout",le="1"}', () => 50);
  counter('latency_seconds_bucket{job="checkout",le="+Inf"}', () => 50);
  counter('latency_seconds_count{job="checkout"}', () => 50);
  counter('latency_seconds_sum{job="checkout"}', (minute) => (isSlow(minute) ? 30 : 2.5));
  gauge('pool_waiting{job="checkout"}', (minute) => around(minute >= 8 ? 400 : 2));
  gauge('thread_count{job="checkout"}', () => 16);
  gauge('memory_bytes{job="checkout"}', () => around(3e8));
  gauge('memory_bytes{job="cart"}', () => around(2e8));
  gauge('memory_bytes{job="mailer"}', (minute) => (minute < 15 ? around(1e8) : undefined));
  gauge('retired_gauge{job="cart"}', (minute) => (minute < -50 ? 1 : undefined));
  for (let queue = 0; queue < 3000; queue++) {
    const spikes = (minute) => queue === 1717 && minute >= 12 && minute < 16;
    gauge(
      `queue_depth{job="broker",queue="q${queue}"}`,
      (minute) => (minute < -32 ? undefined : Math.round(around(spikes(minute) ? 900 : 100))),
      120,
    );
  }
  return lines;
}

export async function prometheusWithHistory(scope) {
  const openMetrics = `${samples()
    .map((line) => line.join(" "))
    .join("\n")}\n# EOF\n`;
  const { url } = await startPrometheus(scope, { openMetrics, prefix: "/prom" });
  return { url };
}

export async function victoriaWithHistory(scope) {
  const address = `${LOOPBACK}:${await freePort()}`;
  const url = `http://${address}`;
  const flags = [
    `-httpListenAddr=${address}`,
    `-storageDataPath=${scope.folder("victoria")}`,
    "-memory.allowedBytes=300MB",
  ];
  await scope.start("victoria-metrics", flags, { stopSignal: "SIGKILL", ready: () => answersOk(`${url}/health`) });
  const lines = samples();
  const body = lines.map(([name, value, time]) => `${name} ${value} ${time * 1000}\n`).join("");
  await fetch(`${url}/api/v1/import/prometheus`, { method: "POST", body });
  const query = new URLSearchParams({
    query: 'sum(count_over_time({job!=""}[3h]))',
    time: `${at(31) / 1000}`,
    nocache: "1",
  });
  await until(async () => {
    await fetch(`${url}/internal/force_flush`);
    const { data } = await (await fetch(`${url}/api/v1/query?${query}`)).json();
    return Number(data?.result[0]?.value[1]) === lines.length;
  });
  return { url };
}
