import type { Grid, Metadata, Prometheus } from "./prometheus.ts";
import { formatSelector, type Selector } from "./promql.ts";
import { type Series, seriesName } from "./series.ts";

/** How a stored metric becomes something whose level means anything. `unknown` is read as it is. */
export type Reading = "gauge" | "unknown" | "rate" | "p95" | "mean";

export interface Catalog {
  names: Set<string>;
  metadata: Map<string, Metadata>;
}

const PART_OF_FAMILY = /_(total|bucket|sum|count|created)$/;

export function metadataOf(metric: string, metadata: Catalog["metadata"]): Metadata {
  return metadata.get(metric) ?? metadata.get(metric.replace(PART_OF_FAMILY, "")) ?? {};
}

/** From the declared type where the server knows it, and otherwise from the naming conventions. */
export function readingOf(metric: string, { names, metadata }: Catalog): Reading {
  const type = metadata.get(metric)?.type;
  if (type === "gauge" || type === "summary") return "gauge";
  const family = metric.replace(PART_OF_FAMILY, "");
  const isPaired = names.has(`${family}_sum`) && names.has(`${family}_count`);
  if (metric.endsWith("_bucket")) return "p95";
  if (metric.endsWith("_sum") && isPaired) return "mean";
  const isCounter = type === "counter" || metric.endsWith("_total") || (metric.endsWith("_count") && isPaired);
  return isCounter ? "rate" : "unknown";
}

/** A rate at any scrape interval: over two steps if they hold two samples, else between the last two samples. */
function rateOf(selector: Selector, { step }: Grid): string {
  const text = formatSelector(selector);
  const seconds = Math.max((2 * step) / 1000, 4);
  return `((rate(${text}[${seconds}s]) or irate(${text}[${seconds + 300}s])) and ${text})`;
}

export async function readMetric(
  server: Prometheus,
  selector: Selector & { metric: string },
  reading: Reading,
  grid: Grid,
  signal?: AbortSignal,
): Promise<Series[]> {
  const { metric } = selector;
  const family = metric.replace(/_(bucket|sum)$/, "");
  const read = async (query: string, name: string): Promise<Series[]> =>
    (await server.range(query, grid, signal)).map(({ labels, values }) => {
      const named = { ...labels, __name__: name };
      return { name: seriesName(named), labels: named, values, isRate: name === metric };
    });
  const rate = rateOf(selector, grid);
  const quantile = (): Promise<Series[]> => read(`histogram_quantile(0.95, ${rate})`, `${family}:p95`);

  if (reading === "p95") return quantile();
  if (reading === "rate") return read(rate, metric);
  if (reading === "mean") {
    return read(`${rate} / ${rateOf({ ...selector, metric: `${family}_count` }, grid)}`, `${family}:mean`);
  }
  const series = await server.range(formatSelector(selector), grid, signal);
  return series.some(({ isHistogram }) => isHistogram) ? quantile() : series;
}
