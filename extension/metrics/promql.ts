/** Just enough PromQL to find a query's selectors and its threshold. The server remains the judge of syntax. */

export interface Matcher {
  label: string;
  text: string;
}

export interface Selector {
  metric?: string;
  matchers: Matcher[];
}

export interface Threshold {
  /** The query without its comparison. */
  expression: string;
  text: string;
  holds(value: number): boolean;
}

const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\x60[^\x60]*\x60`;
const BRACES = String.raw`\{(?:${STRING}|[^{}"'\x60])*\}`;
const TOKEN = new RegExp(
  String.raw`#.*|${STRING}|${BRACES}|\[[^\][]*\]|[\d.]+(?:e[+-]\d+)?\w*|[\w:]+|[<>=!]=|\S`,
  "gi",
);
const MATCHER = new RegExp(String.raw`([\w.]+|${STRING})(?:\s*(=~|!~|!=|=)\s*(${STRING}))?`, "g");
const LABEL_LISTS = /^(by|without|on|ignoring|group_left|group_right)$/i;
const SET_OPERATORS = /^(and|or|unless)$/i;
const OTHER_KEYWORDS = /^(offset|bool|atan2|inf|nan)$/i;

const COMPARISONS: Record<string, (value: number, limit: number) => boolean> = {
  ">": (value, limit) => value > limit,
  ">=": (value, limit) => value >= limit,
  "<": (value, limit) => value < limit,
  "<=": (value, limit) => value <= limit,
  "==": (value, limit) => value === limit,
  "!=": (value, limit) => value !== limit,
};

function tokensOf(query: string): { text: string; index: number }[] {
  return [...query.matchAll(TOKEN)].flatMap(({ 0: text, index }) => (text.startsWith("#") ? [] : [{ text, index }]));
}

export function selectorsIn(query: string): Selector[] {
  const words = tokensOf(query).map(({ text }) => text);
  const selectors: Selector[] = [];
  for (let index = 0; index < words.length; index++) {
    const [word = "", next = ""] = [words[index], words[index + 1]];
    if (LABEL_LISTS.test(word)) {
      if (next === "(") index = Math.max(index, words.indexOf(")", index));
    } else if (word.startsWith("{")) selectors.push(readSelector(undefined, word));
    else if (/^[a-z_:]/i.test(word) && !SET_OPERATORS.test(word) && !OTHER_KEYWORDS.test(word)) {
      if (next === "(" || LABEL_LISTS.test(next)) continue;
      selectors.push(readSelector(word, next.startsWith("{") ? (words[++index] ?? "") : ""));
    }
  }
  return selectors;
}

function readSelector(name: string | undefined, braces: string): Selector {
  const selector: Selector = { metric: name, matchers: [] };
  const unquote = (text: string): string => text.replace(/^["'`]|["'`]$/g, "");
  for (const [text, label = "", operator, value] of braces.matchAll(MATCHER)) {
    const isName = operator ? label === "__name__" && operator === "=" : label !== unquote(label);
    if (isName) selector.metric = unquote(value ?? label);
    else selector.matchers.push({ label: unquote(label), text });
  }
  return selector;
}

/** The selector, if the query is nothing else. */
export function bareSelector(query: string): Selector | undefined {
  const shape = tokensOf(query).map(({ text }) => (/^\{./s.test(text) ? "{" : /^[a-z_:]/i.test(text) ? "a" : "?"));
  return /^(a|a\{|\{)$/.test(shape.join("")) ? selectorsIn(query)[0] : undefined;
}

export function formatSelector({ metric, matchers }: Selector): string {
  const isPlain = /^[a-z_:][\w:]*$/i.test(metric ?? "");
  const parts = matchers.map(({ text }) => text);
  if (metric && !isPlain) parts.unshift(`__name__=${JSON.stringify(metric)}`);
  return `${isPlain ? metric : ""}${parts.length || !isPlain ? `{${parts.join(",")}}` : ""}`;
}

/** Splits `expression > 5`, the usual form of an alert. As it stands, such a query hides all that came before. */
export function splitThreshold(query: string): Threshold | undefined {
  let depth = 0;
  const outermost = tokensOf(query).filter(({ text }) => {
    depth += text === "(" ? 1 : text === ")" ? -1 : 0;
    return depth === 0;
  });
  if (outermost.length === 1 && /^\s*\((?!\({9}).*\)\s*$/s.test(query))
    return splitThreshold(query.trim().slice(1, -1));
  const operators = outermost.filter(({ text }) => Object.hasOwn(COMPARISONS, text) || SET_OPERATORS.test(text));
  const [operator] = operators;
  const compare = operator && operators.length === 1 && COMPARISONS[operator.text];
  if (!compare) return undefined;
  const right = query.slice(operator.index + operator.text.length).trim();
  const limit = Number(right || Number.NaN);
  if (!Number.isFinite(limit)) return undefined;
  return {
    expression: query.slice(0, operator.index).trim(),
    text: `${operator.text} ${right}`,
    holds: (value) => !Number.isNaN(value) && compare(value, limit),
  };
}
