import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { answersOk, freePort, LOOPBACK } from "./net.ts";
import type { Scope, Started } from "./scope.ts";

export interface PrometheusOptions {
  /** prometheus.yml, as text or as an object. */
  config?: string | object;
  /** Past samples in the OpenMetrics text format, loaded with promtool before the start. */
  openMetrics?: string;
  flags?: string[];
  /** Serves the API under this path, such as `/prom`. */
  prefix?: string;
}

export interface Prometheus extends Started {
  port: number;
  url: string;
}

export async function startPrometheus(scope: Scope, options: PrometheusOptions = {}): Promise<Prometheus> {
  const { config = {}, openMetrics, flags = [], prefix = "" } = options;
  const dir = scope.folder("prometheus");
  writeFileSync(join(dir, "prometheus.yml"), typeof config === "string" ? config : JSON.stringify(config, null, 2));
  if (openMetrics) {
    writeFileSync(join(dir, "samples.txt"), openMetrics);
    await scope.run("promtool", ["tsdb", "create-blocks-from", "openmetrics", "samples.txt", "data"], { cwd: dir });
  }
  const port = await freePort();
  const url = `http://${LOOPBACK}:${port}${prefix}`;
  const ours = [
    "--config.file=prometheus.yml",
    "--storage.tsdb.path=data",
    "--storage.tsdb.retention.time=100y",
    `--web.listen-address=${LOOPBACK}:${port}`,
    `--web.external-url=${url}`,
  ];
  const server = await scope.start("prometheus", [...ours, ...flags], {
    cwd: dir,
    log: join(dir, "prometheus.log"),
    stopSignal: "SIGKILL",
    ready: () => answersOk(`${url}/-/ready`),
  });
  return { ...server, port, url };
}
