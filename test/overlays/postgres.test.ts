import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Scope, startPostgres } from "../../drills/servers/index.ts";
import type { Postgres } from "../../drills/servers/postgres.ts";
import { PACKAGE_ROOT } from "../../extension/shared/paths.ts";
import { lacks, makeBin, run } from "../support/sandbox.ts";
import { stopLater, until } from "../support/wait.ts";
import { finding, HIGH, LOW, MEDIUM, QUIET, type Stack, stack } from "./look.ts";
import { page, readsOf } from "./shipped.ts";

describe.skipIf(lacks("postgres", "psql"))("postgres", () => {
  let scope: Scope;
  let server: Postgres;
  let overlay: Stack;
  const urlOf = (role) => `postgresql://${role}@127.0.0.1:${server.port}/shop`;
  const as = (role, since) =>
    stack("postgres", { programs: ["psql"], since, variables: { postgresUrl: urlOf(role), postgresLog: server.log } });
  const sessions = async (where) => Number(await server.sql(`SELECT count(*) FROM pg_stat_activity WHERE ${where}`));

  /** A client that runs these statements and stays connected. */
  async function connect(name, ...statements) {
    const flags = [...statements, "\\! sleep 600"].flatMap((statement) => ["-c", statement]);
    const client = await scope.start("psql", [`${urlOf("app")}?application_name=${name}`, "-X", ...flags]);
    stopLater(async () => {
      await client.stop();
      await server.sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'app'");
      await until(async () => (await sessions("usename = 'app'")) === 0);
    });
  }

  beforeAll(async () => {
    scope = new Scope({ path: process.env.PI_INCIDENT_TEST_PATH });
    const settings = { max_connections: 23, shared_preload_libraries: "pg_stat_statements", autovacuum: "off" };
    server = await startPostgres(scope, { settings });
    await server.sql("CREATE DATABASE shop");
    const schema = `CREATE EXTENSION pg_stat_statements; CREATE ROLE app LOGIN; CREATE ROLE oncall LOGIN IN ROLE pg_monitor;
      CREATE TABLE orders (customer_id int); ALTER TABLE orders OWNER TO app; GRANT SELECT ON orders TO oncall`;
    await scope.run("psql", [urlOf("postgres"), "-Xc", schema]);
    const nextSecond = Math.ceil(Date.now() / 1000) * 1000;
    await until(() => Date.now() > nextSecond);
    overlay = await as("oncall");
  });
  afterAll(() => scope.close());

  test("a healthy server is quiet, and named", async () => {
    const { targets, "postgres-log": log, ...probes } = await overlay.look();
    expect(targets).toEqual([`shop at 127.0.0.1:${server.port} (primary)`]);
    expect(Object.values(probes)).toMatchObject([QUIET, QUIET, QUIET, QUIET]);
    expect(log.status).toBe("ok");
    expect(await overlay.connectors()).toMatchObject([{ status: "ok" }]);
  });

  test("the docs' read-only role can run every probe, and cannot write", async () => {
    const [, statements] = /```sql\n(.*?)```/s.exec(readFileSync(join(PACKAGE_ROOT, "docs/guardrails.md"), "utf8"));
    await server.sql(statements);
    const { targets: _targets, "postgres-log": _log, ...probes } = await (await as("incident_reader")).look();
    expect(Object.values(probes)).toMatchObject([QUIET, QUIET, QUIET, QUIET]);
    const write = ["-c", "SET default_transaction_read_only = off", "-c", "DELETE FROM orders"];
    const { stderr } = await run("psql", [urlOf("incident_reader"), "-X", ...write], {
      env: { PATH: makeBin(["psql"]) },
    });
    expect(stderr).toContain("permission denied");
  });

  test("the skill's reads run for a monitoring role", async () => {
    const env = { PATH: makeBin(["psql"]), PGHOST: "127.0.0.1", PGPORT: `${server.port}`, PGUSER: "oncall" };
    for (const command of readsOf(page("postgres-triage/SKILL.md"))) {
      expect(await run("bash", ["-c", command], { env }), command).toMatchObject({ code: 0, stderr: "" });
    }
  });

  test("a lock queue is traced to its root", async () => {
    await connect("report", "BEGIN", "SELECT count(*) FROM orders");
    await until(() => sessions("state = 'idle in transaction' AND query LIKE 'SELECT count%'"));
    await connect("migrate", "ALTER TABLE orders ADD note text");
    await until(() => sessions("wait_event_type = 'Lock' AND query_start < now() - interval '1 second'"));
    for (const id of [1, 2, 3]) await connect("web", `INSERT INTO orders VALUES (${id})`);
    await until(async () => (await sessions("wait_event_type = 'Lock'")) === 4);

    const locks = await overlay.look("postgres-locks");
    expect(locks).toMatchObject(
      finding(HIGH, /4 waiting, root blocker pid \d+ \(report, idle in transaction.+SELECT count/),
    );
    expect(locks.excerpt).toMatch(/in the queue, pid \d+ \(migrate.+blocks 3: ALTER TABLE orders.+INSERT INTO/);
  });

  test("connections that run low, and then out", async () => {
    const fill = async (from, to) => {
      for (let open = from; open < to; open++) await connect("web");
      await until(async () => (await sessions("usename = 'app'")) === to);
    };
    // The count of sessions takes a slot itself, so a client may be refused while it runs; 16 leaves room.
    await fill(0, 16);
    const near = await overlay.look("postgres-connections");
    expect(near).toMatchObject(finding(MEDIUM, /near max_connections: 1[78] of 20/));
    expect(near.excerpt).toContain("16 from web: idle");
    await until(async () => {
      await connect("web");
      return (await sessions("usename = 'app'")) >= 20;
    });
    expect(await overlay.look("postgres-connections")).toMatchObject(finding(HIGH, /out of connections/));
  });

  test("a role that cannot see other sessions is told so", async () => {
    expect(await (await as("app")).look("postgres-connections")).toMatchObject(finding(LOW, /pg_monitor/));
  });

  test("a restart in the window, an abandoned slot and a read-only primary", async () => {
    expect(await (await as("oncall", Date.now() - 3_600_000)).look("postgres-server")).toMatchObject(
      finding(MEDIUM, /started in the window/),
    );
    await server.sql("SELECT pg_create_physical_replication_slot('old_replica', true)");
    expect(await overlay.look("postgres-server")).toMatchObject(finding(LOW, /inactive slot old_replica holds/));
    await server.sql("ALTER SYSTEM SET default_transaction_read_only = on");
    await server.sql("SELECT pg_reload_conf()");
    await until(async () => (await server.sql("SHOW default_transaction_read_only")).startsWith("on"));
    expect(await overlay.look("postgres-server")).toMatchObject(finding(HIGH, /refuses writes/));
  });

  test("a refused login is not taken for an outage, or for health", async () => {
    const stranger = await as("stranger");
    expect(await stranger.look()).toMatchObject({
      "postgres-connections": finding(LOW, /state is unknown.+"stranger" does not exist/),
      "postgres-locks": { status: "failed" },
    });
    expect(await stranger.connectors()).toMatchObject([{ status: "failed", fix: expect.stringContaining(".pgpass") }]);
  });

  test("a server that is down", async () => {
    await server.stop();
    expect(await overlay.look("postgres-connections")).toMatchObject(finding(HIGH, /does not accept connections/));
  });
});
