// The front door: passes each request to checkout, and writes an access log in UTC.
import { call, elapsed, serve, settings } from "./lib/service.mjs";

function stamp() {
  const [, day, month, year, time] = new Date().toUTCString().split(" ");
  return `${day}/${month}/${year}:${time} +0000`;
}

serve(async ({ method, path, body, request }) => {
  const start = performance.now();
  const [status, reply] = await call(method, `${settings.checkout}${path}`, body).catch((error) => [
    error.code ? 502 : 504,
    { error: "no answer from checkout" },
  ]);
  const { "x-forwarded-for": client = request.socket.remoteAddress, "user-agent": agent = "-" } = request.headers;
  const size = JSON.stringify(reply).length;
  const seconds = (elapsed(start) / 1000).toFixed(3);
  console.log(`${client} - - [${stamp()}] "${method} ${path} HTTP/1.1" ${status} ${size} "-" "${agent}" ${seconds}`);
  return [status, reply];
});
