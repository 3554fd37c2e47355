import { basename, dirname, normalize } from "node:path";
import { type Choices, type Context, note, quoted } from "../context.ts";
import { compiled, wholeWords } from "../glob.ts";
import { ANY, hasHole, shown } from "../holes.ts";
import { isModelMade } from "../paths.ts";
import type { Pattern } from "../schema.ts";
import { explain } from "../verdict.ts";
import { judgeCall } from "./call.ts";
import { specOf } from "./spec.ts";

const regexesOf = compiled(({ match }: Pattern) => ({ part: wholeWords(match), whole: new RegExp(`^(?:${match})$`) }));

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

  const unknown = entries ? `${name}.unknown` : "program.unknown";
  for (const { lifts = [] } of judgePatterns([name, ...args], context)) lifted.push(unknown, ...lifts);
  if (lifted.length) findings.push(...findings.splice(start).filter(({ rule }) => !lifted.includes(rule)));
  return output ?? [ANY];
}

/** Returns the patterns that match the whole command, seen in full: only those can clear it or lift a rule. */
function judgePatterns(words: string[], context: Context): Pattern[] {
  const [name = ""] = words;
  const { patterns } = context.line.rules;
  const text = patterns.length ? shown(words.join(" ")) : "";
  const matching = patterns.filter((pattern) => regexesOf(pattern).part.test(text));
  const vouching = matching.filter((pattern) => !words.some(hasHole) && regexesOf(pattern).whole.test(text));
  for (const { id, is, why } of matching.filter((each) => each.is !== "read" || vouching.includes(each))) {
    note(context, is, id, why ?? explain(name, is), `${name} (${id})`);
  }
  return vouching;
}

function isTrustedPath(path: string, context: Context): boolean {
  return path === normalize(path) && context.line.rules.isProgramFolder(dirname(path)) && !isModelMade(path, context);
}

/** Words after which an unknown program probably runs what it is given, so that no grant is offered. */
const RUNS_CODE =
  /^(-c|-e|--)?(exec(ute)?|eval|run|sh|bash|shell|ssh|script|sql|query|console|command|cmd|)$|\.\w{1,3}$|[\s;|]/;

function noteUnknown(path: string, args: string[], context: Context): void {
  // The verb is the first word that cannot be a flag's value.
  const verbAt = args.findIndex((word, index) => !word.startsWith("-") && !/^-[^=]*$/.test(args[index - 1] ?? ""));
  const named = [path, ...args.slice(0, verbAt < 0 ? undefined : verbAt + 1)];
  const mayRunCode = context.stdin || named.some(mayBeCode);
  const reason = `The guard does not know ${quoted(path)}.`;
  note(context, mayRunCode ? "code" : "ask", "program.unknown", reason, named.join(" "));
}

export function mayBeCode(word: string): boolean {
  return hasHole(word) || RUNS_CODE.test(word);
}
