import {
  looksGenerated,
  maskRows,
  matchAt,
  quotedAt,
  type Row,
  rowAt,
  rowsFrom,
  rowsUnder,
  type Scan,
  type Span,
} from "./redact-scan.ts";

export interface KeyKind {
  values: "any" | "assigned" | "generated";
  isHarmless(value: string): boolean;
}

interface Key extends Span {
  kind: KeyKind;
  /** Its quote, with any backslashes; `start` and `end` include it. */
  quote: string;
}

const MAX_KEY_LENGTH = 120;
const KEY_CHARACTERS = new Uint8Array(128).map((_, code) => Number(/[\w.-]/.test(String.fromCharCode(code))));

const ASSIGNMENT = /\]?(?::[ \t]*(?:str|string)[ \t]*(?==))?[ \t]*(=>|:=|=(?!=)|:(?!:)|%3[Dd])[ \t]*/y;
const NEXT_ARGUMENT = /,[ \t]*(?:\r?\n[ \t]*)?(?=\\*["'])|[ \t]*\r?\n[ \t]*- +(?!-)/y;
const SPACE = /[ \t]+(?:(?:is|was|to|[|│])[ \t]+)?/y;
const WRAPPER = /(?:\[ ?|[bu]|Some\(|Secret(?:Str)?\()(?=\\*["'])|(?:Bearer|Basic|Token) (?=\S)/y;
const NAME_FIELD = /(?:name|key)\\*["']?[ \t]{0,40}[:=][ \t]{0,40}$/i;
const VALUE_FIELD = /(?<![\w-])(?:Parameter)?value\\*["']?[ \t]*[:=][ \t]*/i;

/** Masks the value of the key around `index`, in any of the ways that keys are written. Gives where to go on. */
export function findKeyed(scan: Scan, index: number, kindOf: (name: string) => KeyKind | undefined): number {
  const { text } = scan;
  let [start, end] = [index, index];
  while (KEY_CHARACTERS[text.charCodeAt(start - 1)]) start--;
  while (KEY_CHARACTERS[text.charCodeAt(end)]) end++;
  if (text[start - 1] === "\\" && "nrt".includes(text[start] ?? "")) start++;
  // grep joins a file's name and line number to the line with dashes.
  if (end - start <= 2 * MAX_KEY_LENGTH)
    start += /^.*-\d+-(?=.)|^\d+-/.exec(text.slice(start, index + 1))?.[0].length ?? 0;
  const kind = end - start <= MAX_KEY_LENGTH && kindOf(text.slice(start, end));
  if (!kind) return end;

  const closer = matchAt(/\\{0,15}["']/y, text, end)?.[0] ?? "";
  const quote = closer && text.endsWith(closer, start) ? closer : "";
  const key: Key = { start: start - quote.length, end: end + closer.length, kind, quote };
  return Math.max(end, assigned(scan, key) ?? argument(scan, key) ?? named(scan, key) ?? spaced(scan, key) ?? end);
}

/** `key=value`, `key: value`, `"key": "value"` and `<key>value</key>`. */
function assigned(scan: Scan, key: Key): number | undefined {
  const { text } = scan;
  const before = text[key.start - 1] ?? "";
  if (text[key.end] === ">" && (before === "<" || before === ":")) {
    const element = matchAt(/>(?:<!\[CDATA\[([^\]\n]*)|([^<\n]*)<\/)/dy, text, key.end)?.indices;
    const [start, end] = element?.[1] ?? element?.[2] ?? [0, 0];
    return accept(scan, key.kind, { start, end });
  }
  const [separator, sign] = matchAt(ASSIGNMENT, text, key.end) ?? [];
  if (!separator) return undefined;
  const at = key.end + separator.length;
  const isTight = separator === sign;
  if (sign === ":" && isTight && !key.quote) {
    // A part of an ARN or a cache key, or a path, an image or a host before its line number, tag or port.
    if (before === ":") return at;
    if (before === "/" || key.kind.values !== "any")
      return accept(scan, onlyGenerated(key.kind), valueAt(scan, key, at));
  }
  // In `password= user=bob` the password is empty.
  if (sign === "=" && !isTight && separator.startsWith("=") && matchAt(/[\w.-]+=[^=\s]|-/y, text, at)) return at;
  const isSetting = sign === ":" ? !isTight : sign === "=";
  return maskValue(scan, key, at, isSetting ? rowAt(scan, key.start) : undefined, sign === ":");
}

function maskValue(scan: Scan, key: Key, at: number, row: Row | undefined, isColon: boolean): number {
  const { text } = scan;
  if (row && isColon && matchAt(/[|>][+\d-]{0,2}[ \t\r]*$/my, text, at)) {
    const rows = rowsUnder(scan, row);
    if (key.kind.values !== "generated" || looksGenerated(rows[0]?.content ?? "")) maskRows(scan, rows);
    return rows.at(-1)?.end ?? at;
  }
  const value = valueAt(scan, key, at);
  if (value.isQuoted) return accept(scan, key.kind, value);
  const word = text.slice(value.start, value.end);
  // Unquoted in JSON, it is a number, a constant or a structure.
  if (key.quote && isColon && !(key.kind.values === "any" && /^\d{4,}$/.test(word)) && !row) return at;
  if (row && !key.quote) {
    const rest = text
      .slice(value.start, row.end)
      .replace(/[ \t]#.*/s, "")
      .trimEnd();
    const isOneValue = !/[ \t;&,][\w.-]+(?:=[^=]|: )|^[[{]/.test(rest) && !key.kind.isHarmless(word);
    const isCommand = !isColon && text[at - 1] === "=" && /[ \t]/.test(rest) && /\s[-./]|\d\S*\s/.test(rest);
    if (isOneValue && !isCommand && (key.kind.values === "any" || !/[ \t]/.test(rest))) {
      return accept(scan, key.kind, { start: value.start, end: value.start + rest.replace(/[,;]$/, "").length });
    }
  }
  const isProse = isColon && /^[A-Za-z][a-z]*$/.test(word) && matchAt(/:? [A-Za-z"'/(]+(?![\w=:])/y, text, value.end);
  return isProse ? at : accept(scan, key.kind, value);
}

/** A quoted string, or one word without the punctuation that belongs to the text around it. */
function valueAt({ text }: Scan, key: Key, index: number): Span & { isQuoted?: boolean } {
  const start = index + (matchAt(WRAPPER, text, index)?.[0].length ?? 0);
  const quoted = quotedAt(text, start);
  if (quoted) {
    // In `"password=" + x` and `grep "password:" file`, the quote closes a string.
    const closes = !key.quote && matchAt(/[\s,;)}\]]|$/y, text, quoted.start);
    const scheme = matchAt(/(?:Bearer|Basic|Token) (?=\S)/y, text, quoted.start)?.[0] ?? "";
    return { start: quoted.start + scheme.length, end: closes ? 0 : quoted.end, isQuoted: true };
  }
  const before = text[key.start - 1] ?? "";
  const stops = /[?&]/.test(before)
    ? /["'`&#\s]|\\+["nrt]|\\u0026|$/g
    : /["'`](?![\w!@#$%^&*])|\s|\\+["nr]|[;&,][\w. -]{1,40}[=:]|%26|<\/|$/g;
  const braced = before === ";" && matchAt(/\{[^}\n]{1,200}\}/y, text, start);
  if (braced) return { start: start + 1, end: start + braced[0].length - 1 };
  if (matchAt(/[[{(](?![^\s"':]*[^\s"':\]})])|\{\{|\$\(|<[a-z][a-z ]{1,40}>/y, text, start))
    return { start, end: start };
  let end = matchAt(stops, text, start)?.index ?? start;
  const opens = /[[({]/.test(text.slice(start, end));
  while (end > start && (opens ? /[,;:]/ : /[,;:.)\]}]/).test(text[end - 1] ?? "")) end--;
  return { start, end };
}

/** `--password X`, also as two items of a list, and `("password", "X")`. */
function argument(scan: Scan, key: Key): number | undefined {
  const { text } = scan;
  const isFlag = text[key.start + key.quote.length] === "-";
  if (!isFlag && !(key.quote && text[key.start - 1] === "(")) return undefined;
  const gap = (!key.quote && matchAt(/[ \t]+(?=[^\s|<>&;-])/y, text, key.end)) || matchAt(NEXT_ARGUMENT, text, key.end);
  const at = key.end + (gap?.[0].length ?? 0);
  if (!gap && matchAt(/,?[ \t\r]*\n$/y, text, at)) scan.keepWhole(key.start, Infinity);
  if (!gap || matchAt(/\\*["']-|(?:flag|option|argument|is|or|and|must|to)\s/y, text, at)) return key.end;
  scan.keepWhole(key.start, at);
  return accept(scan, key.kind, valueAt(scan, { ...key, quote: "" }, at));
}

/** `name: DB_PASSWORD`, with a `value:` beside it. */
function named(scan: Scan, key: Key): number | undefined {
  const { text } = scan;
  const leadStart = Math.max(0, key.start - 100);
  const lead = text.slice(leadStart, key.start).replace(/\\*["']?(?:\/[\w.-]+)*\/$/, "");
  const field = NAME_FIELD.exec(lead);
  if (!field) return undefined;
  const fieldStart = leadStart + lead.slice(0, field.index).replace(/["']?\w*$/, "").length;
  const row = rowAt(scan, fieldStart);
  const maskIn = (start: number, end: number, valueRow?: Row): boolean => {
    const found = VALUE_FIELD.exec(text.slice(start, end));
    if (!found || (valueRow && found.index > 1)) return false;
    const at = start + found.index;
    maskValue(scan, { ...key, start: at, quote: "" }, at + found[0].length, valueRow, true);
    return true;
  };
  const [sameObject = ""] = /^(?:(?!\bname\b)[^{}<>\n])*/i.exec(text.slice(key.end, key.end + 200)) ?? [];
  if (maskIn(key.end, key.end + sameObject.length)) return key.end;
  if (!row) {
    const opened = text.slice(Math.max(0, fieldStart - 400), fieldStart).match(/\{[^{}\n]*$/)?.[0];
    if (opened) maskIn(fieldStart - opened.length, fieldStart);
    return key.end;
  }
  for (const other of [...siblings(scan, row, 1), ...siblings(scan, row, -1)]) {
    if (maskIn(other.at, other.end, other)) break;
  }
  return key.end;
}

/** The next few fields of the same list item or object. */
function siblings(scan: Scan, row: Row, step: 1 | -1): Row[] {
  const found: Row[] = [];
  let reach = step > 0 ? Infinity : row.start;
  for (const other of rowsFrom(scan.text, row, step)) {
    const isNextItem = (step > 0 ? other : (found.at(-1) ?? row)).startsItem || /^"?name/i.test(other.content);
    if (other.column !== row.column || isNextItem || found.length === 3) {
      reach = step > 0 ? other.start : (found.at(-1) ?? row).start;
      break;
    }
    found.push(other);
  }
  scan.keepWhole(Math.min(row.start, reach), Math.max(row.end, reach));
  return found;
}

/** `password hunter2`, in prose, a table or a configuration file. */
function spaced(scan: Scan, key: Key): number | undefined {
  const gap = key.kind.values !== "generated" && matchAt(SPACE, scan.text, key.end);
  if (!gap || scan.text[key.start - 1] === "/") return undefined;
  const value = valueAt(scan, key, key.end + gap[0].length);
  const word = scan.text.slice(value.start, value.end);
  if (/^[([/]|^[\w.-]+=[^=]/.test(word)) return undefined;
  const isMixed = /^(?=.*[a-z])(?=.*[\d!@#$%^&*]).{6,}$/i.test(word) && !/^\d+[a-z]{1,4}$|[/:]|\w\.\w+$/.test(word);
  const isPassword = key.kind.values === "any" && (value.isQuoted || isMixed);
  return accept(scan, isPassword ? key.kind : onlyGenerated(key.kind), value);
}

function onlyGenerated(kind: KeyKind): KeyKind {
  return { ...kind, values: "generated" };
}

/** Masks a value unless it is harmless. Gives where the search for keys goes on. */
function accept(scan: Scan, kind: KeyKind, { start, end }: Span): number {
  const value = scan.text.slice(start, end);
  if (!value || value.startsWith("-----BEGIN")) return start;
  if (kind.isHarmless(value) || (kind.values === "generated" && !looksGenerated(value))) {
    // A long value is not searched again for each key in it.
    return value.length > 2000 ? end : start;
  }
  scan.mask(start, end);
  return end;
}
