import { aside, type Context, note, quoted, spend } from "../context.ts";
import { hasHole, NAME, NUMBER } from "../holes.ts";
import { rank, verdictOf } from "../verdict.ts";
import { type Language, notePiece } from "./dialect.ts";
import { sqlTokens, type Token } from "./sql-tokens.ts";

const EXPLAINS = /^(explain|describe|desc)$/;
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
  const { language, program, context } = reader;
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
      const words = token.text.slice(1).trim().split(/\s+/);
      // Only a command that sends the statement ends it; around any other it goes on, unseen.
      const isOpaque =
        /[`:\ufdd1]/.test(words[0] ?? "") ||
        /`/.test(token.text) ||
        (statement.length > 0 && !/^(g|G|watch)/.test(words[0] ?? ""));
      const effect = language.commands.find(words)?.effect;
      notePiece(
        context,
        program,
        token.text[0] + (words[0] ?? ""),
        isOpaque && effect !== "write" ? undefined : effect,
      );
      finish();
    } else if (token.text === ";") finish();
    else statement.push(token);
  }
  finish();
}

const keyword = ({ kind, text }: Token): string => (kind === "string" || kind === "name" ? "'" : text.toLowerCase());
const identifier = ({ kind, text }: Token): string => (kind === "name" ? text.slice(1, -1) : text).toLowerCase();

function judgeStatement(tokens: Token[], reader: Reader): void {
  const { language, program, context } = reader;
  const words = tokens.map(keyword);
  let start = Math.max(
    0,
    words.findIndex((word) => word !== "("),
  );
  const onlyPlans =
    EXPLAINS.test(words[start] ?? "") &&
    !tokens.some((token) => /^u$|analy[sz]e/.test(identifier(token)) && identifier(token).length < 10);
  if (!onlyPlans && EXPLAINS.test(words[start] ?? "")) {
    start = Math.max(
      start,
      words.findIndex((word) => EXPLAINED.test(word)),
    );
  }
  const verb = language.statements.find(words, start);
  const length = verb?.length ?? 1;
  notePiece(
    context,
    program,
    words
      .slice(start, start + length)
      .join(" ")
      .toUpperCase(),
    verb?.effect,
  );
  if (!verb || verdictOf(verb.effect) === "block") return;

  for (let index = start + length; index < words.length && !onlyPlans; index++) {
    const phrase = language.phrases.find(words, index);
    if (!phrase) continue;
    notePiece(
      context,
      program,
      words
        .slice(index, index + phrase.length)
        .join(" ")
        .toUpperCase(),
      phrase.effect,
    );
    index += Math.max(0, phrase.length - 1);
  }
  for (const index of tokens.keys()) if (index >= start + length) judgeName(tokens, index, reader);
}

/** A name may be a function that is called, or a hole that stands for a keyword. */
function judgeName(tokens: Token[], index: number, { language, program, context }: Reader): void {
  const token = tokens[index] as Token;
  if (token.kind !== "word" && token.kind !== "name") return;
  const at = (offset: number): string => (tokens[index + offset] ? keyword(tokens[index + offset] as Token) : "");
  const name = identifier(token);
  const effect = language.functionEffect(name);
  if (at(1) === "(" && !NAMES_COLUMNS.test(at(-1)) && at(-2) + at(-1) !== "insertinto") {
    const schema = at(-1) === "." ? `${identifier(tokens[index - 2] ?? token)}.` : "";
    const isTheUsual = !schema || effect !== "read" || language.functionEffect(schema) === "read";
    notePiece(context, program, `${schema}${name}()`, isTheUsual ? effect : undefined);
  } else if (at(-1) === "." && effect && rank(effect) >= rank("ask") && (at(-2) === ")" || name.includes("_"))) {
    // `(42).f` is another way to write `f(42)`.
    notePiece(context, program, `${name}()`, effect);
  } else if (
    token.kind === "word" &&
    hasHole(name.replaceAll(NUMBER, "")) &&
    !(name.includes(NAME) && BEFORE_NAME.test(at(-1)))
  ) {
    notePiece(context, program, name, undefined);
  }
}
