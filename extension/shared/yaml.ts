import type { Static, TSchema } from "typebox";
import { Value } from "typebox/value";
import { isMap, isNode, isScalar, LineCounter, parseDocument } from "yaml";
import { messageOf, type Problem } from "./errors.ts";
import { suggest } from "./nearest.ts";
import { firstLine } from "./text.ts";

const MAX_DEPTH = 32;

export type KeyPath = (string | number)[];

export interface Parsed<T> {
  /** Absent if any problem is more than harmless. Unknown keys are taken out. */
  value?: T;
  problems: Problem[];
  lineOf(path: KeyPath): number;
}

type Report = (path: KeyPath, message: string, fix: string, harmless?: boolean) => void;

/** Parses and validates YAML. Every problem has its file, line and fix; `firstLineNumber` is for front matter. */
export function parseYaml<Schema extends TSchema>(
  file: string,
  text: string,
  schema: Schema,
  firstLineNumber = 1,
): Parsed<Static<Schema>> {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: "silent" });
  const lineAt = (offset: number): number => Math.max(lineCounter.linePos(offset).line, 1) + firstLineNumber - 1;
  const lineOf = (path: KeyPath): number => {
    if (path.length === 0) return firstLineNumber;
    const parent = document.getIn(path.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(path.at(-1)))?.key
      : document.getIn(path, true);
    return isNode(node) && node.range ? lineAt(node.range[0]) : lineOf(path.slice(0, -1));
  };

  const problems: Problem[] = document.errors.slice(0, 1).map((error) => ({
    file,
    line: lineAt(error.pos[0]),
    message: `Bad YAML: ${firstLine(error.message)}.`,
    fix: 'Indent with spaces, use each key once, and quote a value that holds ": " or starts with "{".',
  }));
  if (problems.length) return { problems, lineOf };

  const report: Report = (path, message, fix, harmless) => {
    problems.push({ file, line: lineOf(path), message, fix, ...(harmless && { harmless }) });
  };
  try {
    const value = tidy(document.toJS() ?? {}, schema, [], report);
    validate(value, schema, report);
    if (problems.every((problem) => problem.harmless)) return { value: value as Static<Schema>, problems, lineOf };
  } catch (error) {
    report([], `Bad YAML: ${messageOf(error)}.`, "Simplify the file.");
  }
  return { problems, lineOf };
}

interface Shape {
  type?: string;
  properties?: Record<string, Shape>;
  patternProperties?: Record<string, Shape>;
  additionalProperties?: unknown;
  items?: Shape;
}

/** Drops keys left empty, reads `id: 404` as text and `priority: "5"` as a number, and reports and drops unknown keys. */
function tidy(value: unknown, shape: Shape | undefined, path: KeyPath, report: Report): unknown {
  if (path.length > MAX_DEPTH) throw new Error(`it nests deeper than ${MAX_DEPTH} levels`);
  if (shape?.type === "string" && (typeof value === "number" || typeof value === "boolean")) return String(value);
  const wantsNumber = shape?.type === "number" || shape?.type === "integer";
  if (wantsNumber && typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value)) return Number(value);
  if (Array.isArray(value)) return value.map((item, index) => tidy(item, shape?.items, [...path, index], report));
  if (typeof value !== "object" || value === null) return value;

  const known = shape?.properties ?? {};
  const anyKey = Object.values(shape?.patternProperties ?? {})[0];
  const entries = Object.entries(value).flatMap(([key, item]): [string, unknown][] => {
    const isKnown = Object.hasOwn(known, key);
    if (!isKnown && !anyKey && shape?.additionalProperties === false) {
      report([...path, key], `Unknown key "${key}".`, suggest(key, Object.keys(known)), true);
      return [];
    }
    if (item === null) return anyKey?.type === "object" ? [[key, {}]] : [];
    return [[key, tidy(item, isKnown ? known[key] : anyKey, [...path, key], report)]];
  });
  return Object.fromEntries(entries);
}

function validate(value: unknown, schema: TSchema, report: Report): void {
  if (Value.Check(schema, value)) return;
  const seen = new Set<string>();
  for (const error of Value.Errors(schema, value)) {
    if (seen.has(error.instancePath)) continue;
    seen.add(error.instancePath);
    const path = error.instancePath.split("/").slice(1);
    const allowed = (error.params as { allowedValues?: string[] }).allowedValues;
    const fix = allowed
      ? `Use one of: ${allowed.join(", ")}.`
      : error.keyword === "required"
        ? "Add the missing key."
        : 'Correct the value; a list is written [a, b], and text that starts with "{" needs quotes.';
    report(path, `${path.length ? `"${path.join(".")}"` : "The file"} ${error.message}.`, fix);
  }
}
