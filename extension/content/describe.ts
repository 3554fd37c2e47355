import { basename } from "node:path";
import { columns, oneLine } from "../shared/text.ts";
import type { Content, FoundOverlay, Sourced } from "./types.ts";

const COMMANDS_SHOWN = 8;

/** What trusting an overlay would let it do. */
export function describeForTrust({ config, dir, off, guardrailFiles }: FoundOverlay): string {
  const endpoints = [config.prometheus, config.alertmanager].flatMap((endpoint) => endpoint ?? []);
  const credentials = endpoints.flatMap(({ bearerToken, basicAuth }) => [bearerToken, basicAuth?.password]);
  const unguarded = [...(config.connectorChecks ?? []), ...credentials].flatMap((step) => step?.command ?? []);
  const list = (title: string, items: string[]): string[] => {
    const more = items.length > COMMANDS_SHOWN ? [`and ${items.length - COMMANDS_SHOWN} more`] : [];
    return items.length
      ? [title, ...[...items.slice(0, COMMANDS_SHOWN), ...more].map((item) => `  ${oneLine(item, 300)}`)]
      : [];
  };
  return [
    `${oneLine(dir ?? "", 300)} is ${off}.`,
    ...list("It runs these commands, unguarded:", unguarded),
    ...list(
      "It sends requests, and any credentials that it names, to:",
      endpoints.map(({ url }) => url),
    ),
    ...list(
      "It changes the guard's rules with:",
      guardrailFiles.map((file) => `guardrails/${basename(file)}`),
    ),
    "An overlay can also run probes and instruct the model. A change asks again.",
  ].join("\n");
}

/** Each overlay, then each item with its source and what it shadows. */
export function describeContent(content: Content, lifts: { source: string; rule: string }[]): string {
  const overlays = content.overlays.toReversed().map(({ config, origin, dir, off, problems }) => {
    const problem = problems.find(({ harmless }) => !harmless);
    const why = problem ? `${basename(problem.file)}:${problem.line}: ${problem.message}` : off;
    const where = origin === "base" || origin === "built-in" ? "" : dir;
    const priority = config.priority ? `, priority ${config.priority}` : "";
    return [config.id, origin + priority, off ? `off: ${why}` : `on  ${where ?? ""}`].map((cell) => oneLine(cell, 300));
  });
  const section = (title: string, items: Sourced<{ id: string }>[]): string[] => {
    const sources = [...new Set(items.map(({ source }) => source))];
    const name = ({ id, shadows }: Sourced<{ id: string }>): string =>
      shadows.length ? `${id} (shadows ${shadows.join(", ")})` : id;
    const lines = sources.map(
      (source) =>
        `  ${source}: ${items
          .filter((item) => item.source === source)
          .map(name)
          .join(", ")}`,
    );
    return items.length ? [title, ...lines] : [];
  };
  const titled = (title: string, lines: string[]): string[] =>
    lines.length ? [title, ...lines.map((line) => `  ${line}`)] : [];
  return [
    ...titled("Overlays, highest first", columns(overlays)),
    "",
    ...section("Templates", content.templates),
    ...section("Probes", content.probes),
    ...section("Connector checks", content.connectorChecks),
    ...section("Skills", content.skills),
    ...section("Scout roles", content.roles),
    ...section("Services", content.services),
    ...titled("Environments", Object.keys(content.environments)),
    ...titled(
      "Disabled",
      content.disabled.map(({ kind, id, source, by }) => `${kind} ${id} of ${source}, by ${by}`),
    ),
    ...titled(
      "Guard rules lifted",
      lifts.map(({ source, rule }) => `${rule}, by ${source}`),
    ),
  ].join("\n");
}
