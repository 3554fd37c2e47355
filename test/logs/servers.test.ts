import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, describe, expect, it } from "vitest";
import { freePort, Scope, startNginx, startPostgres, startRedis } from "../../drills/servers/index.ts";
import { lacks } from "../support/sandbox.ts";
import { counts, digestOf } from "./support.ts";

const scope = new Scope({ path: process.env.PI_INCIDENT_TEST_PATH });
afterAll(() => scope.close());

/** The start of the next second, once it has come: some servers log whole seconds. */
async function nextSecond() {
  const since = Math.floor(Date.now() / 1000) * 1000 + 1000;
  await sleep(since + 50 - Date.now());
  return since;
}

const digestFile = (file, since, timezone = "UTC") =>
  digestOf([{ file }], { window: { since }, now: Date.now(), timezone });

describe.skipIf(lacks("nginx"))("nginx", () => {
  it("shows a dead upstream in both its logs", async () => {
    const server = `location /cart { return 200; } location /pay { proxy_pass http://127.0.0.1:${await freePort()}; }`;
    const nginx = await startNginx(scope, { server, env: { TZ: "IST-5:30" } });
    const get = async (route) => {
      for (let n = 0; n < 10; n++) await (await fetch(`${nginx.url}/${route}/${n}?try=${n}`)).text();
    };
    await get("cart");
    const since = await nextSecond();
    await get("cart");
    await get("pay");
    await nginx.stop();

    expect((await digestFile(nginx.accessLog, since)).templates).toMatchObject([
      { template: "GET /pay/<*> 502", change: "new", count: 10, baselineCount: 0 },
      { template: "GET /cart/<*> 200", count: 10, baselineCount: 10 },
    ]);
    const errors = await digestFile(nginx.errorLog, since, "Asia/Kolkata");
    expect(errors.templates[0]).toMatchObject({ level: "error", count: 10 });
    expect(errors.headline).toContain("connect() failed (111: Connection refused) while connecting to upstream");
  });
});

describe.skipIf(lacks("initdb", "postgres", "psql"))("Postgres", () => {
  it("shows a failing statement as one event, against the start-up lines", async () => {
    const postgres = await startPostgres(scope);
    await postgres.sql("CREATE TABLE carts (id int PRIMARY KEY); INSERT INTO carts VALUES (1), (2), (3)");
    const since = await nextSecond();
    for (const id of [1, 2, 3]) await expect(postgres.sql(`INSERT INTO carts\nVALUES (${id})`)).rejects.toThrow();

    const { templates, text } = await digestFile(postgres.log, since);
    expect(templates.filter(({ count }) => count > 0)).toMatchObject([
      {
        template: 'duplicate key value violates unique constraint "carts_pkey"',
        level: "error",
        change: "new",
        count: 3,
      },
    ]);
    expect(text).toContain("DETAIL: Key (id)=(1) already exists.");
    expect(templates.map(({ template }) => template)).toContain("database system is ready to accept connections");
  });
});

describe.skipIf(lacks("redis-server", "redis-cli"))("Redis", () => {
  it("shows a replica that cannot reach its primary", async () => {
    const redis = await startRedis(scope);
    const since = await nextSecond();
    await redis.command("REPLICAOF", "127.0.0.1", `${await freePort()}`);
    const best = async () => (await digestFile(redis.log, since)).templates[0];
    await expect.poll(best, { timeout: 30_000 }).toMatchObject({
      template: "Error condition on socket for SYNC: Connection refused",
      level: "warn",
      baselineCount: 0,
    });
    const result = await digestFile(redis.log, since);
    expect(result.linesWithoutTime).toBe(0);
    expect(counts(result)).toMatchObject({ "Server initialized": 0 });
  });
});
