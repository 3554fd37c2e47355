import { type Context, note, spend } from "../context.ts";
import { ANY, hasHole, NAME, NUMBER, regex } from "../holes.ts";
import { judgeRead, judgeWrite } from "../paths.ts";
import { judgeChildShell } from "../programs/wrappers.ts";

const TOKEN = /[ \t\r]+|\\\n|#[^\n]*|"(?:[^"\\\n]|\\.)*"|[A-Za-z_]\w*|[\d.]+|\|\||&&|\|&|>>|[<>]=|\+\+|--|./sy;
const REGEX_LITERAL = /\/(?:[^/\\[\n]|\\.|\[\^?\]?(?:\[:\w+:\]|[^\]\\\n]|\\.)*\])*\//y;
const KEYWORD = /^(print|printf|return|in|else|do|case|exit)$/;
const ENDS_VALUE = regex`^[\w."\]${NUMBER}]|^\+\+|^--`;
const ENDS_STATEMENT = /^[;}\n]?$/;

/** Regular expressions become `0`. `sure` is false where awks differ on whether, or where, one ends. */
function tokensOf(text: string): { tokens: string[]; sure: boolean } {
  const tokens: string[] = [];
  const opened: string[] = [];
  let closed = "";
  let sure = !/\w\\\n\w/.test(text);
  for (let at = 0; at < text.length; ) {
    TOKEN.lastIndex = REGEX_LITERAL.lastIndex = at;
    const token = TOKEN.exec(text)?.[0] ?? "";
    const last = tokens.at(-1) ?? "";
    const afterValue = last === ")" ? !/^(if|while|for)$/.test(closed) : ENDS_VALUE.test(last);
    const isRegex = token === "/" && (!afterValue || KEYWORD.test(last));
    const literal = isRegex ? REGEX_LITERAL.exec(text)?.[0] : token;
    if (!literal || token === '"') return { tokens, sure: false };
    if (token === "/")
      sure &&= isRegex ? !/(?<!\\)\//.test(literal.slice(1, -1)) : !/^(\+\+|--|length|getline)$/.test(last);
    if (token === "(") opened.push(last);
    if (token === ")") closed = opened.pop() ?? "";
    at += literal.length;
    if (!/^([ \t\r#]|\\\n)/.test(token)) tokens.push(isRegex ? "0" : token);
  }
  return { tokens, sure };
}

export function judgeAwk(text: string, program: string, context: Context): void {
  const { tokens, sure } = tokensOf(text);
  spend(context.line, tokens.length);
  const hides = (what: string): void => note(context, "code", `${program}.code`, `The awk program ${what}.`);
  if (!sure && /system|[|>@]|\\\n/.test(text)) hides("can be read in more than one way");
  /** The token's text, if it is a plain string that is not joined to another value. */
  const literal = (index: number, isAlone: boolean): string =>
    isAlone && /^"[^\\]*"$/.test(tokens[index] ?? "") ? (tokens[index] as string).slice(1, -1) : ANY;
  const run = (command: string, stdin?: string[]): void => {
    if (hasHole(command)) hides("runs a command that it builds");
    else judgeChildShell(command, [], { ...context, stdin });
  };
  let depth = 0;
  /** The depth of the `print` that is open. */
  let printing: number | undefined;
  let getting = false;

  for (const [index, token] of tokens.entries()) {
    const [before = "", next = "", later = ""] = [-1, 1, 2].map((by) => tokens[index + by]);
    if (token === "(" || token === "[") depth++;
    else if (token === ")" || token === "]") depth--;
    else if (token === "print" || token === "printf") printing = depth;
    else if (token === "getline") getting = true;
    else if (token === "system") run(literal(index + 2, tokens[index + 3] === ")"), [ANY]);
    else if (token === "@" || token === "|&" || token === NAME || token === "ARGV") hides("can load or run other code");
    else if (token === "|" && next === "getline")
      run(literal(index - 1, /^[(;{\n]$/.test(tokens[index - 2] ?? "")), [ANY]);
    else if (token === "|") run(literal(index + 1, ENDS_STATEMENT.test(later)), [ANY]);
    else if (token.startsWith(">") && token !== ">=" && printing !== undefined && depth <= printing) {
      judgeWrite(literal(index + 1, ENDS_STATEMENT.test(later)), `${program}.write`, context);
    } else if (token === "<" && getting) {
      const path = literal(index + 1, /^[;})\n>]?$/.test(later));
      if (path === ANY || path.startsWith("/inet")) hides("opens a file or a socket that it chooses");
      else judgeRead(path, context);
    } else if (ENDS_STATEMENT.test(token) && !(token === "\n" && /^([,?:\n]|&&|\|\|)$/.test(before))) {
      printing = undefined;
      getting = false;
    }
  }
}
