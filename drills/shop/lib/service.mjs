// What every service of the shop shares: its settings, an HTTP server with metrics, and an HTTP client.
import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";

export const settings = JSON.parse(process.env.SERVICE_SETTINGS);

const counters = new Map();

export function increment(series, amount = 1) {
  counters.set(series, (counters.get(series) ?? 0) + amount);
}

function metrics(gauges) {
  const series = [
    ...counters,
    ...Object.entries({ process_resident_memory_bytes: process.memoryUsage.rss(), ...gauges }),
  ];
  return series.map(([name, value]) => `${name} ${value}\n`).join("");
}

/** `handle({method, path, body, request})` returns `[status, reply]`. */
export function serve(handle, { tls, gauges = () => ({}) } = {}) {
  for (const status of ["2xx", "4xx", "5xx"]) increment(`http_requests_total{status="${status}"}`, 0);
  const listener = async (request, response) => {
    if (request.url === "/metrics") return response.end(metrics(gauges()));
    const start = performance.now();
    const [status, reply = {}] = await text(request)
      .then((body) => handle({ method: request.method, path: request.url, body: JSON.parse(body || "{}"), request }))
      .catch((error) => [400, { error: error.message }]);
    increment(`http_requests_total{status="${Math.floor(status / 100)}xx"}`);
    increment("http_request_duration_seconds_sum", (performance.now() - start) / 1000);
    increment("http_request_duration_seconds_count");
    response.writeHead(status, { "content-type": "application/json" }).end(`${JSON.stringify(reply)}\n`);
  };
  return (tls ? https.createServer(tls, listener) : http.createServer(listener)).listen(settings.port, "127.0.0.1");
}

/** Resolves to `[status, reply]`. Over TLS each call makes a new handshake. */
export function call(method, url, body, { timeoutMs = 5000, ca } = {}) {
  return new Promise((resolve, reject) => {
    const options = { method, timeout: timeoutMs, ...(ca && { ca, agent: false }) };
    const request = (ca ? https : http).request(url, options, (response) => {
      text(response)
        .then((reply) => resolve([response.statusCode, JSON.parse(reply)]))
        .catch(reject);
    });
    request.on("timeout", () => request.destroy(new Error(`no answer within ${timeoutMs} ms`)));
    request.on("error", reject).end(method === "GET" ? undefined : JSON.stringify(body));
  });
}

/** Calls `onChange` once the files have changed and then held still, so that a half-written set is never loaded. */
export function watch(files, onChange) {
  const read = () => {
    try {
      return files.map((file) => readFileSync(file, "utf8")).join("\0");
    } catch {
      return undefined;
    }
  };
  let loaded = read();
  let previous = loaded;
  setInterval(() => {
    const current = read();
    if (current && current === previous && current !== loaded) {
      loaded = current;
      onChange();
    }
    previous = current;
  }, 150);
}

export const elapsed = (start) => Math.round(performance.now() - start);
