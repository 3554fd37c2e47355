import { readFileSync } from "node:fs";
import { createServer } from "node:tls";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Certificates, createCertificates } from "../../drills/certificates.ts";
import { freePort, Scope } from "../../drills/servers/index.ts";
import { DAY, MINUTE } from "../../extension/time/format.ts";
import { lacks } from "../support/sandbox.ts";
import { stopLater } from "../support/wait.ts";
import { finding, HIGH, LOW, MEDIUM, stack } from "./look.ts";

describe.skipIf(lacks("openssl"))("tls", () => {
  let scope: Scope;
  let certificates: Certificates;
  const at = (port) => stack("tls", { programs: ["openssl"], variables: { tlsEndpoint: `127.0.0.1:${port}` } });

  async function serve(lifetime) {
    const cert = readFileSync(await certificates.issue("served.pem", Date.now() + lifetime));
    const server = createServer({ cert, key: readFileSync(certificates.key) }, (socket) =>
      socket.on("error", () => {}).end(),
    );
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    stopLater(() => void server.close());
    return at(server.address().port);
  }

  beforeAll(async () => {
    scope = new Scope({ path: process.env.PI_INCIDENT_TEST_PATH });
    certificates = await createCertificates(scope);
  });
  afterAll(() => scope.close());

  test.each([
    [-MINUTE, HIGH, /has expired: notAfter .+payments/],
    [10 * MINUTE, LOW, /expires in 0 days/],
    [13.5 * DAY, LOW, /expires in 13 days/],
    [14.5 * DAY, 0, /expires in 14 days/],
    [75.5 * DAY, 0, /expires in 75 days/],
    [1500.5 * DAY, 0, /expires in 1500 days/],
  ])("a certificate with %d ms left", async (lifetime, score, headline) => {
    expect(await (await serve(lifetime)).look("tls-expiry")).toMatchObject(finding(score, headline));
  });

  test("a private CA is worth only a glance", async () => {
    const overlay = await serve(30 * DAY);
    expect(await overlay.look("tls-chain")).toMatchObject(finding(LOW, /does not trust the chain/));
    expect(await overlay.connectors()).toMatchObject([{ status: "ok" }]);
  });

  test("a port where nothing listens", async () => {
    const overlay = await at(await freePort());
    expect(await overlay.look("tls-expiry")).toMatchObject(finding(MEDIUM, /no certificate from/));
    expect(await overlay.connectors()).toMatchObject([{ status: "failed" }]);
  });
});
