import { cpSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PACKAGE_ROOT } from "../extension/shared/paths.ts";
import { type Certificates, createCertificates } from "./certificates.ts";
import { Repo } from "./repo.ts";
import * as servers from "./servers/index.ts";
import type { Nginx } from "./servers/nginx.ts";
import type { Postgres } from "./servers/postgres.ts";
import type { Prometheus } from "./servers/prometheus.ts";
import type { Redis } from "./servers/redis.ts";
import type { Scope, Started } from "./servers/scope.ts";

/** The zone of the logs that name none, and its spelling for C programs on a machine without zone files. */
export const SHOP_ZONE = "Asia/Kolkata";
const POSIX_ZONE = { TZ: "IST-5:30" };

export type Part = "postgres" | "redis" | "nginx" | "prometheus" | "tls" | "supervisor";

/** What a drill can add to the shop of Node processes. The investigation gets a part's clients on its PATH. */
export const PARTS: Record<Part, { apt: string; servers: string[]; clients: string[] }> = {
  // In place of the ledger.
  postgres: { apt: "postgresql", servers: ["initdb", "postgres"], clients: ["psql"] },
  redis: { apt: "redis-server", servers: ["redis-server"], clients: ["redis-cli"] },
  // In place of the edge, over three checkouts.
  nginx: { apt: "nginx", servers: ["nginx"], clients: [] },
  prometheus: { apt: "prometheus", servers: ["prometheus"], clients: [] },
  // Between checkout and payments.
  tls: { apt: "openssl", servers: [], clients: ["openssl"] },
  // A memory limit and restarts for checkout.
  supervisor: { apt: "", servers: [], clients: [] },
};

const SCHEMA = `
CREATE TABLE orders (id serial PRIMARY KEY, cart int, cents int, placed_at timestamptz DEFAULT now());
CREATE ROLE checkout LOGIN;
CREATE ROLE reports LOGIN;
CREATE ROLE oncall LOGIN IN ROLE pg_monitor, pg_signal_backend, pg_read_all_data;
ALTER TABLE orders OWNER TO checkout;
GRANT SELECT ON orders TO reports;
ALTER ROLE checkout SET statement_timeout = '2s';
-- No role has a password, so no other user of this machine may be left a way in as the superuser.
ALTER ROLE postgres NOLOGIN;`;

export interface Service extends Started {
  port: number;
  url: string;
}

/** edge, checkout, payments and a database, in a scope's folder, which also holds their code and logs. */
export class Shop {
  readonly scope: Scope;
  readonly dir: string;
  readonly repo: Repo;
  /** The Node services that listen, by name. */
  readonly services = new Map<string, Service>();
  readonly logFiles: string[] = [];
  url = "";
  postgres?: Postgres;
  redis?: Redis;
  nginx?: Nginx;
  prometheus?: Prometheus;
  tls?: Certificates;

  constructor(scope: Scope) {
    this.scope = scope;
    this.dir = scope.folder("shop");
    cpSync(join(PACKAGE_ROOT, "drills/shop"), this.dir, { recursive: true });
    this.repo = new Repo(scope, join(this.dir, "checkout"));
  }

  async open(parts: Part[]): Promise<void> {
    const has = (part: Part): boolean => parts.includes(part);
    const checkouts = has("nginx") ? ["checkout-1", "checkout-2", "checkout-3"] : ["checkout"];
    await Promise.all([
      this.repo.create(),
      has("postgres") ? this.startPostgres() : this.startService("ledger", "ledger.mjs", { zone: SHOP_ZONE }),
      has("redis") && this.startRedis(),
      this.startPayments(has("tls")),
    ]);
    const upstreams = await Promise.all(checkouts.map((name) => this.startCheckout(name, has("supervisor"))));
    const front = has("nginx")
      ? await this.startNginx(upstreams)
      : await this.startService("edge", "edge.mjs", { checkout: upstreams[0]?.url });
    this.url = front.url;
    this.logFiles.sort();
  }

  service(name: string): Service {
    return required(this.services.get(name), name);
  }

  /** Changes how a service behaves, with no trace in its log or its arguments. */
  async tune(name: string, tuning: object): Promise<void> {
    const response = await fetch(`${this.service(name).url}/tuning`, { method: "POST", body: JSON.stringify(tuning) });
    await response.arrayBuffer();
  }

  /** Starts a batch job that runs `statements` and then stays connected. */
  async startJob(application: string, user: string, statements: string[]): Promise<void> {
    const settings = { postgres: this.login(user, application), statements };
    await this.scope.start("node", ["job.mjs"], { cwd: this.dir, env: { SERVICE_SETTINGS: JSON.stringify(settings) } });
  }

  get oncallPostgresUrl(): string | undefined {
    return this.postgres?.url.replace("postgres@", "oncall@");
  }

  private login(user: string, application: string): object | undefined {
    return this.postgres && { port: this.postgres.port, database: "postgres", user, application };
  }

  private logPath(name: string): string {
    return this.scope.path("shop/logs", `${name}.log`);
  }

  private async startService(name: string, script: string, settings: object, logName = name): Promise<Service> {
    const port = await servers.freePort();
    const log = this.logPath(logName);
    const started = await this.scope.start("node", [script], {
      cwd: this.dir,
      log,
      env: { SERVICE_SETTINGS: JSON.stringify({ ...settings, port }) },
      ready: () => servers.listens(port),
    });
    const service = { ...started, port, url: `http${"tls" in settings ? "s" : ""}://${servers.LOOPBACK}:${port}` };
    this.logFiles.push(log);
    this.services.set(name, service);
    return service;
  }

  private async startPayments(withTls: boolean): Promise<void> {
    if (withTls) this.tls = await createCertificates(this.scope);
    await this.startService("payments", "payments.mjs", this.tls ? { tls: this.tls } : {});
  }

  private startCheckout(name: string, supervised: boolean): Promise<Service> {
    const script = "checkout/server.mjs";
    const settings = {
      payments: this.service("payments").url,
      ledger: this.services.get("ledger")?.url,
      postgres: this.login("checkout", "checkout"),
      redisPort: this.redis?.port,
      caFile: this.tls?.caFile,
    };
    if (!supervised) return this.startService(name, script, settings);
    const supervise = { name, script, log: this.logPath(name), memoryLimitMb: 160 };
    this.logFiles.push(supervise.log);
    return this.startService(name, "supervisor.mjs", { ...settings, supervise }, "supervisor");
  }

  private async startPostgres(): Promise<void> {
    const settings = { log_lock_waits: "on" };
    this.postgres = await servers.startPostgres(this.scope, { settings, log: this.logPath("postgresql") });
    await this.postgres.sql(SCHEMA);
  }

  private async startRedis(): Promise<void> {
    this.redis = await servers.startRedis(this.scope, { settings: { maxmemory: "8mb" } });
  }

  private async startNginx(upstreams: Service[]): Promise<Nginx> {
    const members = upstreams.map(({ port }) => `    server ${servers.LOOPBACK}:${port} max_fails=0;\n`);
    this.nginx = await servers.startNginx(this.scope, {
      http: `upstream checkout {\n${members.join("")}  }`,
      server: "location / { proxy_pass http://checkout; proxy_next_upstream off; }",
      accessLog: this.logPath("nginx-access"),
      errorLog: this.logPath("nginx-error"),
      env: POSIX_ZONE,
    });
    return this.nginx;
  }

  /** Apart from `open`, since it takes seconds, which the shop's logs would show as a time without traffic. */
  async startPrometheus(): Promise<void> {
    const scrape_configs = [...this.services].map(([service, { port }]) => ({
      job_name: service,
      static_configs: [{ targets: [`${servers.LOOPBACK}:${port}`], labels: { system: "shop" } }],
    }));
    const config = { global: { scrape_interval: "1s" }, scrape_configs };
    this.prometheus = await servers.startPrometheus(this.scope, { config });
    // Prometheus takes some seconds to find its targets, and the baseline must be in its data.
    const targets = `${this.prometheus.url}/api/v1/targets`;
    while (!(await (await fetch(targets)).text()).includes("scrapeUrl")) await sleep(200);
  }
}

/** A part of the shop that a fault relies on. */
export function required<T>(part: T | undefined, name: string): T {
  if (part === undefined) throw new Error(`This shop has no ${name}: add it to the fault's parts.`);
  return part;
}
