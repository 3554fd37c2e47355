import { aside, type Context, note, quoted, spend } from "../context.ts";
import { NAME } from "../holes.ts";
import { changes, type Effect, verdictOf } from "../verdict.ts";
import { type Language, notePiece } from "./dialect.ts";
import { sqlTokens, type Token } from "./sql-tokens.ts";

const EXPLAINS = /^(explain|describe|desc)$/;
const ANALYZE = /^analy[sz]e$/;
const EXPLAINED = /^(select|with|values|table|insert|update|delete|merge|replace|create|execute|declare|refresh)$/;
/** After these, `name(` lists columns and calls nothing. */
const NAMES_COLUMNS = /^(as|with|recursive)$/;
const BEFORE_NAME = /^(from|join|table|in|on|for|like|describe|desc|use|=|\.)$/;

interface Reader {
  language: Language;
  program: string;
  context: Context;
}

export function judgeSql(text: string, language: Language, program: string, context: Context): void {
  const reader = { language, program, context };
  judgeTokens(sqlTokens(text, language.features), reader);
  if (!/\\['"]/.test(text)) return;
  // Whether a backslash escapes a quote is a server setting, so the other reading must be harmless too.
  const escapes = language.features.includes("backslash-escapes");
  const other = language.features.filter((feature) => feature !== "backslash-escapes");
  const tokens = sqlTokens(text, escapes ? other : [...other, "backslash-escapes"]);
  if (aside(context, () => judgeTokens(tokens, reader)).some(({ effect }) => verdictOf(effect) === "block")) {
    note(context, "code", `${program}.quoting`, "A backslash before a quote hides a change on some servers.");
  }
}

function judgeTokens(tokens: Token[], reader: Reader): void {
  const { program, context } = reader;
  spend(context.line, tokens.length * 4);
  let statement: Token[] = [];
  const finish = (): void => {
    if (statement.length) judgeStatement(statement, reader);
    statement = [];
  };
  for (const token of tokens) {
    if (token.kind === "broken") {
      note(context, "code", `${program}.syntax`, `The guard cannot be sure what ${quoted(token.text)} means in SQL.`);
    } else if (token.kind === "command") {
      judgeClientCommand(token.text, statement.length > 0, reader);
      finish();
    } else if (token.text === ";") finish();
    else statement.push(token);
  }
  finish();
}

function judgeClientCommand(text: string, inStatement: boolean, { language, program, context }: Reader): void {
  const words = text.slice(1).trim().split(/\s+/);
  const [name = ""] = words;
  // Backticks run a shell. Only a command that sends the statement ends it; around any other it goes on, unseen.
  const hides = text.includes("`") || (inStatement && !/^(g|G|watch)/.test(name));
  const effect = language.commands.find(words)?.effect;
  notePiece(context, program, text[0] + name, hides && effect !== "write" ? undefined : effect);
}

const keyword = ({ kind, text }: Token): string => (kind === "string" || kind === "name" ? "'" : text.toLowerCase());
const identifier = ({ kind, text }: Token): string => (kind === "name" ? text.slice(1, -1) : text).toLowerCase();

function judgeStatement(tokens: Token[], reader: Reader): void {
  const { language, program, context } = reader;
  const words = tokens.map(keyword);
  const noteWords = (from: number, length: number, effect: Effect | undefined): void => {
    const piece = words.slice(from, from + length).join(" ");
    notePiece(context, program, piece.toUpperCase(), effect);
  };
  const first = words.findIndex((word) => word !== "(");
  const explains = EXPLAINS.test(words[first] ?? "");
  // EXPLAIN ANALYZE runs its statement, and the option may be quoted or spelt in escapes.
  const onlyPlans = explains && !tokens.some((token, index) => ANALYZE.test(identifier(token)) || words[index] === "&");
  const start = Math.max(0, first, explains && !onlyPlans ? words.findIndex((word) => EXPLAINED.test(word)) : 0);
  const verb = language.statements.find(words, start);
  noteWords(start, verb?.length ?? 1, verb?.effect);
  if (!verb || verdictOf(verb.effect) === "block") return;

  for (let index = start + verb.length; index < words.length && !onlyPlans; index++) {
    const phrase = language.phrases.find(words, index);
    if (!phrase) continue;
    noteWords(index, phrase.length, phrase.effect);
    index += Math.max(0, phrase.length - 1);
  }
  for (let index = start + verb.length; index < tokens.length; index++) judgeName(tokens, words, index, reader);
}

/** A name may be a function that is called, or a hole that stands for a keyword. */
function judgeName(tokens: Token[], words: string[], index: number, { language, program, context }: Reader): void {
  const token = tokens[index] as Token;
  if (token.kind !== "word" && token.kind !== "name") return;
  const [earlier = "", before = "", next = ""] = [-2, -1, 1].map((by) => words[index + by]);
  const name = identifier(token);
  const effect = language.functionEffect(name);
  const schema = before === "." ? `${identifier(tokens[index - 2] ?? token)}.` : "";
  const isBuiltIn = !schema || language.functionEffect(schema) === "read";
  if (next === "(") {
    const listsColumns = NAMES_COLUMNS.test(before) || `${earlier} ${before}` === "insert into";
    if (effect || !listsColumns) {
      notePiece(context, program, `${schema}${name}()`, isBuiltIn || effect !== "read" ? effect : undefined);
    }
  } else if (!isBuiltIn && changes(effect) && (earlier === ")" || name.includes("_"))) {
    // `(42).f` is another way to write `f(42)`.
    notePiece(context, program, `${name}()`, earlier === ")" ? effect : "code");
  } else if (token.kind === "word" && name.includes(NAME) && !BEFORE_NAME.test(before)) {
    notePiece(context, program, name, undefined);
  }
}
