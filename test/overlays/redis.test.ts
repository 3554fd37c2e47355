import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { freePort, Scope, startRedis } from "../../drills/servers/index.ts";
import type { Redis } from "../../drills/servers/redis.ts";
import { lacks, makeBin, run } from "../support/sandbox.ts";
import { until } from "../support/wait.ts";
import { finding, HIGH, LOW, MEDIUM, QUIET, type Stack, stack } from "./look.ts";
import { page, readsOf } from "./shipped.ts";

describe.skipIf(lacks("redis-server", "redis-cli"))("redis", () => {
  let scope: Scope;
  let server: Redis;
  let overlay: Stack;
  const at = (redisUrl, since) => stack("redis", { programs: ["redis-cli"], since, variables: { redisUrl } });
  const set = (name, value) => server.command("CONFIG", "SET", name, value);
  const fill = () => server.command("SETRANGE", "report:all", "4000000", "x");

  beforeAll(() => {
    scope = new Scope({ path: process.env.PI_INCIDENT_TEST_PATH });
  });
  beforeEach(async () => {
    server = await startRedis(scope, { settings: { "slowlog-log-slower-than": 5_000_000 } });
    overlay = await at(server.url, Date.now() - 60_000);
    return server.stop;
  });
  afterAll(() => scope.close());

  test("a healthy server is quiet, once its start is before the window", async () => {
    expect(await overlay.look("redis-state")).toMatchObject(finding(MEDIUM, /started in the window/));
    await until(async () => /uptime_in_seconds:([3-9]|\d\d)/.test(await server.command("INFO", "server")));
    const settled = await at(server.url);
    expect(await settled.look()).toMatchObject({ "redis-state": QUIET, "redis-slowlog": QUIET, targets: [server.url] });
    expect(await settled.connectors()).toMatchObject([{ status: "ok" }]);
  });

  test("the skill's reads run", async () => {
    await server.command("SET", "cart:1042", "socks");
    const env = { PATH: makeBin(["redis-cli"]) };
    for (const command of readsOf(page("redis-triage/SKILL.md"))) {
      const { code, stdout } = await run("bash", ["-c", command.replace("redis://cache:6379", server.url)], { env });
      expect({ code, stdout }, command).toEqual({ code: 0, stdout: expect.stringMatching(/^(?!ERR)./s) });
    }
  });

  test.each(["noeviction", "volatile-lru"])("maxmemory with nothing to evict, under %s", async (policy) => {
    await fill();
    await set("maxmemory-policy", policy);
    await set("maxmemory", "4mb");
    expect(await server.command("SET", "cart:1", "socks")).toContain("OOM");
    expect(await overlay.look("redis-state")).toMatchObject(
      finding(
        HIGH,
        new RegExp(`refuses writes.+of maxmemory 4.00M .+policy ${policy}, 1 keys \\(0 with a TTL\\), OOM errors 1`),
      ),
    );
  });

  test("a full cache that evicts is not an outage", async () => {
    await set("maxmemory-policy", "allkeys-lru");
    await set("maxmemory", "3mb");
    await server.command("EVAL", "for i = 1, 3000 do redis.call('SETRANGE', i, 1000, 'x') end", "0");
    const state = await overlay.look("redis-state");
    expect(state.excerpt).toMatch(/^used_memory.+\((9\d|10\d)%\).+\nevicted keys [1-9]/);
    expect(state.score).toBeLessThan(HIGH);
  });

  test("slow commands are shown without their values", async () => {
    const spin =
      "local function now() local t = redis.call('TIME') return t[1] + t[2] / 1e6 end local s = now() while now() - s < 0.15 do end";
    await set("slowlog-log-slower-than", "100000");
    await server.command("EVAL", spin, "0");
    await set("slowlog-log-slower-than", "0");
    await server.command("SET", "cart:7", "private-value");
    const { excerpt, score } = await overlay.look("redis-slowlog");
    expect(score).toBeGreaterThanOrEqual(MEDIUM);
    expect(excerpt).toMatch(/1 slow "EVAL", the worst \d{3,} ms/);
    expect(excerpt).toContain('"SET" "cart:7"');
    expect(excerpt).not.toContain("private-value");
  });

  test("a replica without its primary", async () => {
    await server.command("REPLICAOF", "127.0.0.1", `${await freePort()}`);
    expect(await overlay.look("redis-state")).toMatchObject(finding(MEDIUM, /lost its primary/));
  });

  test("a missing password is not taken for health, and a given one is not shown", async () => {
    await set("requirepass", "open-sesame");
    expect(await overlay.look()).toMatchObject({
      "redis-state": finding(LOW, /state is unknown: NOAUTH/),
      "redis-slowlog": { status: "failed" },
    });
    expect(await overlay.connectors()).toMatchObject([
      { status: "failed", headline: expect.stringContaining("NOAUTH") },
    ]);
    const seen = await (await at(server.url.replace("//", "//default:open-sesame@"))).look();
    expect(seen).toMatchObject({ targets: [server.url], "redis-slowlog": QUIET });
    expect(JSON.stringify(seen)).not.toContain("open-sesame");
  });

  test("a server that is down", async () => {
    await server.stop();
    expect(await overlay.look("redis-state")).toMatchObject(finding(HIGH, /does not serve/));
    expect(await overlay.connectors()).toMatchObject([{ status: "failed" }]);
  });
});
