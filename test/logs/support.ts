import { Readable } from "node:stream";
import { digestLogs } from "../../extension/logs/digest.ts";
import { assignTemplates } from "../../extension/logs/pass.ts";

export const START = Date.UTC(2026, 2, 1, 10);
export const NOW = Date.UTC(2026, 2, 2);
export const at = (seconds) => START + seconds * 1000;
export const iso = (seconds) => new Date(at(seconds)).toISOString();

/** One line for each `step` seconds from `from` up to, and not including, `to`. */
export function every(step, from, to, text) {
  return Array.from({ length: Math.round((to - from) / step) }, (_, index) => {
    const seconds = from + index * step;
    return `${iso(seconds)} ${typeof text === "function" ? text(index) : text}`;
  });
}

export function sourceOf(input, name = "app.log") {
  const isLines = Array.isArray(input) && typeof input[0] === "string";
  const chunks = isLines ? [Buffer.from(`${input.join("\n")}\n`)] : [input].flat().map((part) => Buffer.from(part));
  return { name, stream: Readable.from(chunks) };
}

export async function digestOf(sources, options = {}) {
  const result = await digestLogs(sources, { cwd: "/", timezone: "UTC", redact: String, now: NOW, ...options });
  return { ...result, ...result.summary() };
}

/** Takes lines, text, bytes or chunks of bytes. */
export const digest = (input, options) => digestOf([sourceOf(input)], options);
export const assign = (input) => assignTemplates([sourceOf(input)], { cwd: "/", redact: String });
export const window = (since, until) => ({ window: { since: at(since), until: at(until) } });
export const counts = ({ templates }) => Object.fromEntries(templates.map(({ template, count }) => [template, count]));
