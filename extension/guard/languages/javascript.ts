import { type Context, note, quoted, spend } from "../context.ts";
import { hasHole, NUMBER } from "../holes.ts";
import { changes } from "../verdict.ts";
import { type Language, notePiece } from "./dialect.ts";

const TOKEN =
  /\s+|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[\w$]+|=>|[=!]==?|[<>]=|\+\+|--|\?\.|[\s\S]/y;
const REGEX_LITERAL = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/[a-z]*/y;
const KEYWORD = /^(return|typeof|void|delete|in|of|else|do|case|yield|await|new|throw|instanceof)$/;

const isName = (token = ""): boolean => /^[A-Za-z_$]/.test(token);
const isString = (token = ""): boolean => /^["']./s.test(token);
const endsValue = (token = ""): boolean => /^[\w$"')\]]/.test(token) && !KEYWORD.test(token);

function tokensOf(text: string): string[] {
  const tokens: string[] = [];
  for (let at = 0; at < text.length; ) {
    TOKEN.lastIndex = REGEX_LITERAL.lastIndex = at;
    let token = TOKEN.exec(text)?.[0] ?? "";
    if (token === "/" && /^([(,:=[!&|?]|=>|)$/.test(tokens.at(-1) ?? "")) {
      const literal = REGEX_LITERAL.exec(text)?.[0];
      if (!literal) return [...tokens, "\\"];
      at += literal.length;
      tokens.push("0");
      continue;
    }
    at += token.length;
    if (token === '"' || token === "'") return [...tokens, "\\"];
    if (token === "/" && !endsValue(tokens.at(-1))) token = "\\";
    if (!/^(\s|\/[/*])/.test(token)) tokens.push(token);
  }
  return tokens;
}

/** A database shell's JavaScript is a read only if it is plain calls of known functions, with nothing renamed or computed. */
export function judgeJavaScript(text: string, language: Language, program: string, context: Context): void {
  const code = text.replace(/^[ \t]*([a-z]+) +([\w-]+)[ \t]*;?$/gm, (line, first: string, second: string) => {
    const effect = language.statements.find([first, second])?.effect;
    if (effect) notePiece(context, program, line.trim(), effect);
    return effect ? "" : line;
  });
  const raw = tokensOf(code.replaceAll(NUMBER, "0"));
  spend(context.line, raw.length * 4);
  for (const name of rebound(raw).slice(0, 1)) notePiece(context, program, name, undefined);
  // A quoted key or a quoted command name is the same as a bare one.
  const tokens = raw.map((token, index) =>
    /^.[\w$]+.$/.test(token) && isString(token) && (raw[index + 1] === ":" || raw[index - 1] === "(")
      ? token.slice(1, -1)
      : token,
  );
  for (let index = 0; index < tokens.length; index++) {
    const phrase = language.phrases.find(tokens, index);
    const token = raw[index] as string;
    if (phrase) {
      notePiece(context, program, tokens.slice(index, index + phrase.length).join(""), phrase.effect);
      index += Math.max(0, phrase.length - 1);
    } else if (isIndirect(raw, index, language)) {
      const near = raw.slice(Math.max(0, index - 2), index + 3).join("");
      note(context, "code", `${program}.javascript`, `The guard cannot follow the JavaScript near ${quoted(near)}.`);
    } else if (isName(token)) {
      const effect = language.functionEffect(token);
      const isKey = raw[index + 1] === ":" && /^[{,]$/.test(raw[index - 1] ?? "");
      if (raw[index + 1] === "(") notePiece(context, program, `${token}()`, effect);
      else if (changes(effect) && !isKey) notePiece(context, program, token, "code");
    }
  }
}

/** `[0]`, `["a key with spaces"]`, or `[name].`, none of which hands out a method. */
function isPlainIndex(tokens: string[], index: number): boolean {
  const [key = "", closing, after] = tokens.slice(index + 1, index + 4);
  return closing === "]" && (/^\d+$|^["'].* /.test(key) || after === ".");
}

/** The names that are called and also bound, as in `list.forEach(find => find())`. */
function rebound(tokens: string[]): string[] {
  const bare = (isCall: boolean): string[] =>
    tokens.filter((token, index) => {
      const isPlainKey = tokens[index + 1] === ":" && !isName(tokens[index + 2]);
      return (
        isName(token) &&
        (isCall
          ? tokens[index + 1] === "("
          : !/^[(.]$/.test(tokens[index + 1] ?? "") && tokens[index - 1] !== "." && !isPlainKey)
      );
    });
  const called = new Set(bare(true));
  return bare(false).filter((name) => called.has(name) && !KEYWORD.test(name));
}

/** Whether this token could call or rename a function without its name being seen. */
function isIndirect(tokens: string[], index: number, language: Language): boolean {
  const [earlier = "", before = "", token = "", next = ""] = [-2, -1, 0, 1].map((by) => tokens[index + by]);
  if (isString(token)) return /\\[ux0-7]/.test(token) || (next === ":" && (token.includes("\\") || hasHole(token)));
  switch (token) {
    case "(":
      return /^[)\]}]$|^\?\.$/.test(before);
    case "[":
      return (endsValue(before) || before === "?." || before === "}") && !isPlainIndex(tokens, index);
    case "]":
      return next === ":" || next === "=";
    case "=":
      return !isName(before) || earlier === "." || earlier === "?." || Boolean(language.functionEffect(before));
    case "<":
      return next === "!";
    case "--":
      return next === ">";
    default:
      return /^[`\\#@]$|^[^\0-\x7f]/.test(token);
  }
}
