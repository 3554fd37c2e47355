import { basename, dirname, normalize } from "node:path";
import { type Choices, type Context, note, quoted } from "../context.ts";
import { compiled, wholeWords } from "../glob.ts";
import { ANY, hasHole, shown } from "../holes.ts";
import { isModelMade } from "../paths.ts";
import type { Pattern } from "../schema.ts";
import { explain } from "../verdict.ts";
import { judgeCall } from "./call.ts";
import { specOf } from "./spec.ts";

const regexOf = compiled((pattern: Pattern) => wholeWords(pattern.match));

/** Judges one command by the packs, or as the given builtin, and returns what it prints. */
export function judgeProgram(words: string[], context: Context, builtin?: () => Choices | undefined): Choices {
  const { rules, findings } = context.line;
  const [path = "", ...args] = words;
  if (hasHole(path)) {
    note(context, "code", "shell.dynamic", "The program's name comes from a variable or a wildcard.");
    return [ANY];
  }
  const name = basename(path);
  const start = findings.length;
  const text = rules.patterns.length ? shown([name, ...args].join(" ")) : "";
  const patterns = rules.patterns.filter((pattern) => regexOf(pattern).test(text));
  const entries = rules.program(name);
  const isStrange = path.includes("/") && !isTrustedPath(path, context);
  if (isStrange) {
    const what = entries ? `may not be the usual ${quoted(name)}` : "is a program that the guard cannot see into";
    note(context, "code", "program.path", `${quoted(path)} ${what}.`);
  }

  const lifted: string[] = [];
  let output: Choices | undefined;
  if (builtin) {
    note(context, "read", `${name}.read`, explain(name, "read"));
    output = builtin();
  }
  if (entries) {
    const printed = judgeCall(name, args, specOf(entries), context, lifted);
    output ??= printed;
  } else if (!builtin && !isStrange) noteUnknown(path, args, context);

  for (const { id, is, why, lifts = [] } of patterns) {
    // A pattern that clears cannot vouch for words that it has not seen.
    const isSure = !args.some(hasHole);
    if (isSure) lifted.push(...lifts, "program.unknown", `${name}.unknown`);
    if (isSure || is !== "read") note(context, is, id, why ?? explain(name, is), `${name} (${id})`);
  }
  if (lifted.length) findings.push(...findings.splice(start).filter(({ rule }) => !lifted.includes(rule)));
  return output ?? [ANY];
}

function isTrustedPath(path: string, context: Context): boolean {
  return path === normalize(path) && context.line.rules.isProgramFolder(dirname(path)) && !isModelMade(path, context);
}

const RUNS_CODE =
  /^(-c|-e|--)?(exec(ute)?|eval|run|sh|bash|shell|ssh|script|sql|query|console|command|cmd|)$|\.\w{1,3}$|[\s;|]/;

function noteUnknown(path: string, args: string[], context: Context): void {
  // The verb is the first word that cannot be a flag's value.
  const verbAt = args.findIndex((word, index) => !word.startsWith("-") && !/^-[^=]*$/.test(args[index - 1] ?? ""));
  const named = [path, ...args.slice(0, verbAt < 0 ? undefined : verbAt + 1)];
  const mayRunCode = context.stdin || RUNS_CODE.test(path) || path.includes("/") || named.slice(1).some(mayBeCode);
  const reason = `The guard does not know ${quoted(path)}.`;
  note(context, mayRunCode ? "code" : "ask", "program.unknown", reason, named.join(" "));
}

export function mayBeCode(word: string): boolean {
  return hasHole(word) || RUNS_CODE.test(word);
}
