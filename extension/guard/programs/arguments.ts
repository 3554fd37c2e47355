import { AMBIENT, ANY, hasHole, isOpaque, NUMBER, regex, SPLIT } from "../holes.ts";
import type { Arity, FlagTable, RuleSpec, Spec } from "./spec.ts";

export interface Flag {
  /** As written. */
  name: string;
  /** The listed flags that it is, or may be short for. Empty for an unlisted flag. */
  means: string[];
  value?: string;
  takesValue: boolean;
  /** False if it may be the value of an unlisted flag before it, or is shortened. */
  sure: boolean;
}

export interface Arguments {
  flags: Flag[];
  operands: string[];
  /** For each operand that may really be an unlisted flag's value, that flag. */
  doubts: Map<number, string>;
  /** The first argument that the text does not show, and that could be a flag. */
  wild?: string;
  /** Where in `operands` the command of a `runs` rule starts, or what follows `--`. */
  commandAt?: number;
  dashesAt?: number;
  /** The commands that stand between flags. */
  enclosed: string[][];
}

/** Past this many operands no verb is looked for. */
const VERB_REACH = 8;
/** As in `head -20`. */
const COUNT = regex`^-[\d${NUMBER}${SPLIT}]+$`;
const ONLY_AMBIENT = regex`^${AMBIENT}[${AMBIENT}${SPLIT}]*$`;

export function valuesOf({ flags }: Arguments, names: string[] | undefined, spec: Spec): string[] {
  const wanted = names?.map(spec.spell) ?? [];
  return flags.filter(({ means }) => means.some((name) => wanted.includes(name))).map(({ value }) => value ?? "");
}

/** Sorts words into flags and operands as the program would, and notes wherever that is in doubt. */
export function parseArguments(words: string[], spec: Spec): Arguments {
  const args: Arguments = { flags: [], operands: [], doubts: new Map(), enclosed: [] };
  const { operands } = args;
  const enclosers = spec.rules.flatMap((rule) => rule.runs?.between ?? []);
  let { tables, commandAt, wantsDashes } = underVerb(operands, spec);
  let flagsEnded = false;
  /** An unlisted flag just before, which may take this word as its value. */
  let hungry: string | undefined;

  for (let index = 0; index < words.length; index++) {
    const word = words[index] as string;
    if (args.commandAt === undefined && mayBeFlags(word, flagsEnded)) args.wild ??= word;
    if (!flagsEnded && enclosers.includes(word)) {
      const end = enclosedEnd(words, index);
      args.enclosed.push(words.slice(index + 1, end));
      args.wild ??= words.slice(index + 1, end).find((each) => mayBeFlags(each, false));
      index = end;
      hungry = undefined;
    } else if (!flagsEnded && word === "--" && spec.style !== "words") {
      args.dashesAt ??= operands.length;
      flagsEnded = !hungry || (wantsDashes && !words.includes("--", index + 1));
      if (!flagsEnded) args.doubts.set(operands.length, hungry as string);
    } else if (!flagsEnded && /^-./s.test(word)) {
      const read = readFlags(word, words[index + 1], tables, spec, hungry);
      args.flags.push(...read.flags);
      if (read.flags.some(({ name }) => hasHole(name.replace(COUNT, "")))) args.wild ??= word;
      if (read.tookNext && mayBeFlags(words[++index] as string, false, true)) args.wild ??= words[index];
      hungry = read.hungry;
      if (read.unsure) args.doubts.set(operands.length, read.unsure);
    } else {
      if (hungry) args.doubts.set(operands.length, hungry);
      hungry = undefined;
      if (operands.length === commandAt) args.commandAt = commandAt;
      flagsEnded ||= spec.style === "posix" || args.commandAt !== undefined;
      operands.push(word);
      if (operands.length > VERB_REACH || args.commandAt !== undefined) continue;
      ({ tables, commandAt, wantsDashes } = underVerb(operands, spec));
    }
  }
  return args;
}

/** What the verb so far changes: which flags there are, and where another command starts. */
function underVerb(operands: string[], spec: Spec): { tables: FlagTable[]; commandAt?: number; wantsDashes: boolean } {
  const rules = spec.rules.filter((rule) => rule.verbs?.find(operands));
  return {
    tables: [...rules.map((rule) => rule.declared).reverse(), spec.flags],
    commandAt: commandStart(spec.rules, operands),
    wantsDashes: rules.some((rule) => rule.runs?.dashes),
  };
}

function commandStart(rules: RuleSpec[], operands: string[]): number | undefined {
  for (const { runs, verbs } of rules) {
    if (!runs || runs.dashes || runs.between) continue;
    const length = verbs ? verbs.find(operands)?.length : 0;
    if (length !== undefined) return length + (runs.after ?? 0);
  }
  return undefined;
}

function enclosedEnd(words: string[], start: number): number {
  let end = start + 1;
  while (end < words.length && words[end] !== ";" && !(words[end] === "+" && words[end - 1] === "{}")) end++;
  return end;
}

/** The user's own variables are suspected only when one is a whole argument; the model cannot set them. */
function mayBeFlags(word: string, flagsEnded: boolean, isValue = false): boolean {
  if (flagsEnded) return false;
  return word.includes(ANY + SPLIT) || (!isValue && (word.startsWith(ANY) || ONLY_AMBIENT.test(word)));
}

interface ReadFlags {
  flags: Flag[];
  tookNext: boolean;
  hungry?: string;
  /** An unlisted flag that leaves it open whether the next word was rightly taken as a value. */
  unsure?: string;
}

function readFlags(
  word: string,
  next: string | undefined,
  tables: FlagTable[],
  spec: Spec,
  before?: string,
): ReadFlags {
  const arityOf = (name: string): Arity | undefined => tables.find((table) => table.has(name))?.get(name);
  const read: ReadFlags = { flags: [], tookNext: false };
  let doubt = before;
  const add = (name: string, joined: string | undefined): void => {
    const arity = arityOf(name);
    const wantsNext = arity === "value" && joined === undefined && next !== undefined;
    // If this word is itself a value, the next one is a flag in its own right.
    read.tookNext = wantsNext && !(doubt && (next.startsWith("-") || isOpaque(next.slice(0, 1))));
    if (wantsNext && doubt) read.unsure = doubt;
    const means = arity ? [name] : longerNames(name, tables, spec);
    const mayWantNext = wantsNext || (!arity && means.some((full) => arityOf(full) === "value"));
    const value = joined ?? (mayWantNext ? next : undefined);
    read.flags.push({ name, means, value, takesValue: arity === "value", sure: Boolean(arity) && !doubt });
    if ((!arity && joined === undefined) || (wantsNext && !read.tookNext)) read.hungry = doubt = name;
    else if (read.tookNext) read.hungry = undefined;
  };

  const isWhole = word.startsWith("--") || spec.style === "go" || spec.style === "words" || arityOf(word);
  if (isWhole) {
    const equals = word.indexOf("=");
    add(spec.spell(equals < 0 ? word : word.slice(0, equals)), equals < 0 ? undefined : word.slice(equals + 1));
    return read;
  }
  if (COUNT.test(word) && !arityOf(word.slice(0, 2))) return read;
  for (let at = 1; at < word.length; at++) {
    const name = `-${word[at]}`;
    const arity = arityOf(name);
    const rest = word.slice(at + 1);
    const takesRest = arity === "value" || arity === "attached" || rest.startsWith("=");
    add(name, takesRest && rest ? (spec.style === "exact" ? rest.replace(/^=/, "") : rest) : undefined);
    if (takesRest) break;
  }
  return read;
}

function longerNames(name: string, tables: FlagTable[], { style = "gnu" }: Spec): string[] {
  if (!name.startsWith("--") || (style !== "gnu" && style !== "posix")) return [];
  return tables.flatMap((table) => [...table.keys()].filter((full) => full.startsWith(name)));
}
