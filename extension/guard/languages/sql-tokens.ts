import type { SqlFeature } from "../schema.ts";

export interface Token {
  /** A `name` was quoted, so it is no keyword. A `command` is the client's own. `broken` text cannot be read surely. */
  kind: "word" | "name" | "string" | "mark" | "command" | "broken";
  text: string;
}

type Lexeme = [kind: Token["kind"] | "space" | "comment", regex: RegExp, needs?: SqlFeature];

/** Tried in order at each place. */
const LEXEMES: Lexeme[] = [
  ["space", /[ \t\r\n\f\v]+/y],
  // What stands in it is code, so only its opening is passed over.
  ["broken", /\/\*M?[!+]\d*/y, "executable-comments"],
  ["comment", /\/\*/y],
  ["space", /--(?=[ \t\r\n]|$)[^\r\n]*/y, "spaced-dash-comments"],
  ["mark", /-/y, "spaced-dash-comments"],
  ["space", /--[^\r\n]*/y],
  ["space", /#[^\r\n]*/y, "hash-comments"],
  ["space", /\/\/[^\r\n]*/y, "slash-comments"],
  ["string", /[eE]'(?:[^'\\]|\\.|''|'\s*\n\s*')*'/sy, "e-strings"],
  ["string", /'(?:[^'\\]|\\.)*'/sy, "backslash-escapes"],
  ["name", /"(?:[^"\\]|\\.)*"/sy, "backslash-escapes"],
  ["broken", /['"].*/sy, "backslash-escapes"],
  ["string", /'[^']*'/y],
  ["name", /"[^"]*"/y],
  ["name", /`[^`\\]*`/y, "backticks"],
  ["name", /\[[^\]]*\]/y, "brackets"],
  ["string", /(\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$).*?\1/sy, "dollar-quotes"],
  ["broken", /\$(?!\d).*/sy, "dollar-quotes"],
  ["broken", /['"`].*/sy],
  ["command", /\\[^\\\n]*/y, "backslash-commands"],
  ["command", /\\./sy, "backslash-letters"],
  ["command", /(?<![^\n])\.[a-z][^\n]*/y, "dot-commands"],
  ["mark", /::/y],
  ["broken", /:[A-Za-z_'"{]/y, "colon-variables"],
  // A number ends where its digits do: `1into` is two words to some servers.
  ["mark", /\d+(?:\.\d*)?(?:e[-+]?\d+)?|\.\d+(?:e[-+]?\d+)?/iy],
  ["word", /[\w$\u0080-\uffff]+/y],
  ["mark", /./sy],
];

export function sqlTokens(text: string, features: SqlFeature[]): Token[] {
  const lexemes = LEXEMES.filter(([, , needs]) => !needs || features.includes(needs));
  // Servers and clients differ on whether a control character ends a comment or starts one.
  const control = /[^\t\n\r -\uffff]|\r(?!\n)/.exec(text);
  const tokens: Token[] = control ? [{ kind: "broken", text: JSON.stringify(control[0]) }] : [];
  for (let at = 0; at < text.length; ) {
    for (const [kind, regex] of lexemes) {
      regex.lastIndex = at;
      if (!regex.test(text)) continue;
      const end = kind === "comment" ? commentEnd(text, at, features.includes("nested-comments")) : regex.lastIndex;
      if (end < 0) return [...tokens, { kind: "broken", text: "/*" }];
      if (kind !== "space" && kind !== "comment") tokens.push({ kind, text: text.slice(at, end) });
      at = end;
      break;
    }
  }
  return tokens;
}

function commentEnd(text: string, start: number, nests: boolean): number {
  const marks = nests ? /\/\*|\*\//g : /\*\//g;
  marks.lastIndex = start + 2;
  let depth = 1;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return -1;
}
