import { setTimeout as sleep } from "node:timers/promises";
import type { Fault } from "../fault.ts";
import { required } from "../shop.ts";
import { harmlessDeploy } from "./herrings.ts";

const END_THE_REPORT = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'sales-report'";

export const lockQueue: Fault = {
  summary: "A lock queue in Postgres",
  parts: ["postgres"],
  herring: harmlessDeploy,
  async inject(shop) {
    const url = required(shop.oncallPostgresUrl, "postgres");
    await shop.startJob("sales-report", "reports", ["BEGIN", "SELECT sum(cents) FROM orders"]);
    const holdsLock = "SELECT 'yes' FROM pg_stat_activity WHERE usename = 'reports' AND query LIKE 'SELECT%'";
    while (!(await shop.scope.run("psql", [url, "-XAtc", holdsLock])).includes("yes")) await sleep(100);
    await shop.startJob("migrate", "checkout", ["SET statement_timeout = 0", "ALTER TABLE orders ADD gift_note text"]);
    return `psql ${url} -c "${END_THE_REPORT}"`;
  },
  truth: {
    components: ["postgres", "postgresql", "database", "db", "orders", "sales-report", "migrate", "migration"],
    failurePattern: "lock-queue",
    cause: "A report left its transaction open, a migration waits for it, and every INSERT queues behind that.",
    remedy: "End the report's session with pg_terminate_backend.",
    decisive: /sales-report|ALTER TABLE orders|SELECT sum\(cents\)/,
  },
};
