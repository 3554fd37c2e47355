import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { text } from "node:stream/consumers";
import { stopLater } from "../support/wait.ts";

/** Stands for whatever is in front of a server: a proxy, a login page, a newer version. It records each request. */
export async function startFront(handle, tls?) {
  const requests = [];
  const listener = async (request, response) => {
    const { pathname: path, searchParams } = new URL(request.url, "http://front");
    const sent = await text(request);
    const params = sent ? new URLSearchParams(sent) : searchParams;
    const seen = { path, params, body: sent, method: request.method, headers: request.headers };
    requests.push(seen);
    const answer = handle(seen);
    if (!answer) return;
    const { status = 200, headers = {}, json, body = JSON.stringify(json) } = answer;
    response.writeHead(status, headers).end(body);
  };
  const server = tls ? createTlsServer(tls, listener) : createServer(listener);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  stopLater(() => {
    server.close();
    server.closeAllConnections();
  });
  return { url: `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`, requests };
}

export const success = (data, more = {}) => ({ json: { status: "success", data, ...more } });
