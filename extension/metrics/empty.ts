import { nearest } from "../shared/nearest.ts";
import { listSome } from "./layout.ts";
import type { Grid, Prometheus } from "./prometheus.ts";
import { formatSelector, type Matcher, type Selector } from "./promql.ts";

const MAX_SELECTORS = 6;

/** Why a query gave no series: one line for each selector at fault. */
export async function explainEmpty(server: Prometheus, selectors: Selector[], grid: Grid): Promise<string[]> {
  const distinct = [...new Map(selectors.map((selector) => [formatSelector(selector), selector])).values()];
  const reasons = await Promise.all(distinct.slice(0, MAX_SELECTORS).map((one) => faultOf(server, one, grid)));
  const found = [...new Set(reasons.flatMap((reason) => reason ?? []))];
  if (found.length) return found;
  return [
    "The selectors have samples, but the expression keeps none: a comparison is never true, the labels of two sides " +
      "do not match, or a [range] is shorter than two scrapes.",
  ];
}

async function faultOf(server: Prometheus, selector: Selector, grid: Grid): Promise<string | undefined> {
  // Servers differ in how far back they look without a span, so both are asked.
  const valuesOf = async (label: string, within?: Selector): Promise<string[]> => {
    const match = within && (within.metric || within.matchers.length) ? formatSelector(within) : undefined;
    const lists = await Promise.all([grid, undefined].map((span) => server.labelValues(label, match, span)));
    return [...new Set(lists.flat())];
  };
  const exists = async (within: Selector): Promise<boolean> => (await valuesOf("__name__", within)).length > 0;
  const { metric, matchers } = selector;
  const text = formatSelector(selector);

  if ((await server.range(`count(${text})`, grid)).length) return undefined;
  if (await exists(selector)) return `${text} exists, but has no samples in this range. Check the window and its zone.`;
  if (metric && !(await exists({ metric, matchers: [] }))) {
    const names = await valuesOf("__name__");
    const similar = nearest(metric, names, 5);
    if (!names.length) return "The server has no metrics at all. Check the URL and the tenant.";
    return `Unknown metric ${metric}. ${similar.length ? `Nearest: ${similar.join(", ")}.` : "No name is near it."}`;
  }

  // Matchers that need a value come first: the server refuses a selector that could match everything.
  const ordered = matchers.toSorted((a, b) => Number(matchesAbsent(a)) - Number(matchesAbsent(b)));
  const passed: Selector = { metric, matchers: [] };
  for (const matcher of ordered) {
    if (await exists({ metric, matchers: [...passed.matchers, matcher] })) {
      passed.matchers.push(matcher);
      continue;
    }
    const scope = metric || passed.matchers.length ? formatSelector(passed) : undefined;
    const values = await valuesOf(matcher.label, passed);
    if (!values.length) {
      const labels = listSome(await server.labelNames(scope, grid), 20);
      return `${scope ?? "The server"} has no label ${matcher.label}. Its labels: ${labels || "none"}.`;
    }
    const wanted = /["'`](.*).$/s.exec(matcher.text)?.[1] ?? "";
    const known = listSome([...new Set([...nearest(wanted, values, 3), ...values])], 12);
    return `${matcher.text} matches nothing${scope ? ` in ${scope}` : ""}. Values of ${matcher.label}: ${known}.`;
  }
  return undefined;
}

function matchesAbsent({ text }: Matcher): boolean {
  return /^[^=]*!|["'`](\.\*)?["'`]$/.test(text);
}
