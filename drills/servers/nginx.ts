import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, LOOPBACK, listens } from "./net.ts";
import type { Scope, Started } from "./scope.ts";

export interface NginxOptions {
  /** Directives for the `http` block, such as upstreams and further servers. */
  http?: string;
  /** Directives for the server at `url`, such as locations. */
  server?: string;
  port?: number;
  accessLog?: string;
  errorLog?: string;
  env?: NodeJS.ProcessEnv;
}

export interface Nginx extends Started {
  port: number;
  url: string;
  /** The `stub_status` page. */
  statusUrl: string;
  accessLog: string;
  errorLog: string;
  configFile: string;
}

export async function startNginx(scope: Scope, options: NginxOptions = {}): Promise<Nginx> {
  const dir = scope.folder("nginx");
  const { accessLog = join(dir, "access.log"), errorLog = join(dir, "error.log"), port = await freePort() } = options;
  const configFile = join(dir, "nginx.conf");
  const tempPaths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((use) => `${use}_temp_path ${use};`);
  // Under root the workers would become nobody, who cannot enter the scope's folder.
  const user = process.getuid?.() === 0 ? "user root;\n" : "";
  writeFileSync(
    configFile,
    `${user}daemon off;
pid nginx.pid;
error_log "${errorLog}" warn;
events {}
http {
  ${tempPaths.join("\n  ")}
  access_log "${accessLog}";
  ${options.http ?? ""}
  server {
    listen ${LOOPBACK}:${port};
    location = /nginx_status { stub_status; access_log off; }
    ${options.server ?? ""}
  }
}
`,
  );
  const server = await scope.start("nginx", ["-p", dir, "-c", configFile], {
    log: errorLog,
    env: options.env,
    ready: () => listens(port),
  });
  const url = `http://${LOOPBACK}:${port}`;
  return { ...server, port, url, statusUrl: `${url}/nginx_status`, accessLog, errorLog, configFile };
}
