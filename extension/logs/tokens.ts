/** Cuts a message into the words that make its template and the variables between them. */
import { MONTHS } from "./stamps.ts";
import { isStatementWord, tellsOfTrouble } from "./words.ts";

export interface Piece {
  text: string;
  start: number;
  isVariable: boolean;
}

export const VARIABLE = "*";
const MAX_PIECES = 96;
const MAX_WORD_CHARS = 60;

const NAMES = MONTHS.map((name) => `${name[0]?.toUpperCase()}${name.slice(1)}`).join("|");
const UNIT = "(?:[kKMGTP]i?B|[kmg]b|B|bytes?|[nuµm]?s|secs?|seconds?|milliseconds?|mins?|minutes?|hours?|days?)";
/** As in the scanner: a run of these that holds a digit is a number or an id. */
const NUMBER = String.raw`[A-Za-z_.-]*\d[\w.-]*`;
const REST_OF_PATH = String.raw`[^\s"'<>()[\]{},;]*`;

const VARIABLES = [
  String.raw`[a-z][a-z+]{1,12}://[^\s"'<>]*`,
  String.raw`(?<![\w/])(?:[A-Z]:\\|~?\.{0,2}/(?=[\w.~/]))${REST_OF_PATH}`,
  String.raw`[\w.+-]+@[\w-]+(?:\.[\w-]+)+`,
  String.raw`(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? (?:\d\d? )?)?(?:${NAMES}) +\d[\d: ]*\d?(?: ?[A-Z]{3,4}(?= \d{4}))?(?<! )`,
  String.raw`(?:[0-9a-fA-F]{2}[:-]){5,}[0-9a-fA-F]{2}\b|(?:[0-9a-f]{0,4}:){2,7}[0-9a-f]{1,4}(?![\w.])`,
  String.raw`${NUMBER}(?:[:/]${NUMBER})*(?: ${UNIT}\b)?`,
  String.raw`[a-z][a-z-]*(?:\.[a-z][a-z-]*){2,}(?![\w(]|\.\w)(?::\d+)?|[a-z][\w-]*(?:\.[\w-]+)+:\d+\b`,
  String.raw`(?:[a-f]{8,}|[A-F]{8,})\b`,
];
const WORD = String.raw`[A-Za-z_\u00c0-\u1fff\u3040-\ud7ff](?:[A-Za-z_\u00c0-\u1fff\u3040-\ud7ff]|[.-](?=[A-Za-z_])|'(?=[a-z]{1,2}\b))*`;
const QUOTED = String.raw`(?<=(?:^|[\s=:([])")[^"]{1,200}(?=")|(?<=(?:^|[\s=:([])')[^']{1,200}(?='(?!\w))`;
const PIECE = new RegExp(`(${QUOTED})|(?<![\\w.-])(${VARIABLES.join("|")})|(${NUMBER})|${WORD}`, "g");

export function piecesOf(message: string): Piece[] {
  const pieces: Piece[] = [];
  PIECE.lastIndex = 0;
  for (let match = PIECE.exec(message); match && pieces.length < MAX_PIECES; match = PIECE.exec(message)) {
    const [text, quoted, variable, number] = match;
    const start = match.index;
    if (quoted !== undefined && !isQuotedValue(message, start, quoted)) {
      const resume = PIECE.lastIndex;
      pieces.push(...piecesOf(quoted).map((piece) => ({ ...piece, start: piece.start + start })));
      PIECE.lastIndex = resume;
    } else if ((quoted ?? variable ?? number) !== undefined) {
      pieces.push({ text: text.replace(/(?<=.)[.:]+$/, ""), start, isVariable: true });
    } else pieces.push({ text, start, isVariable: isAssigned(message, start, text) });
  }
  return pieces;
}

/** Quotes hold a value, unless they hold the message itself, an error or a request. */
function isQuotedValue(message: string, start: number, text: string): boolean {
  if (start === 1 || tellsOfTrouble(text) || /^[A-Z]{3,7} \//.test(text)) return false;
  return message[start + text.length + 1] !== ":" || message[start - 2] === " ";
}

/** The value of `key=value` is a variable, unless it tells how things went. */
function isAssigned(message: string, start: number, word: string): boolean {
  const isValue = message[start - 1] === "=" || (message[start - 2] === "=" && message[start - 3] === " ");
  if (!isValue || message[start + word.length] === "=" || tellsOfTrouble(word)) return false;
  return !(
    isStatementWord(word) && /(?:event|action|op|result|outcome|status|state) ?= ?$/i.test(message.slice(0, start))
  );
}

/** The words, with one `*` for each run of variables. Punctuation does not count. */
export function tokensOf(pieces: Piece[]): string[] {
  const tokens: string[] = [];
  for (const { text, isVariable } of pieces) {
    if (!isVariable) tokens.push(text.slice(0, MAX_WORD_CHARS));
    else if (tokens.at(-1) !== VARIABLE) tokens.push(VARIABLE);
  }
  return tokens;
}

/** A request's path as its route: no query, and each part that holds a digit a variable, but for a version. */
export function routePieces(path: string): Piece[] {
  const origin = /^\w+:\/\/[^/]*/.exec(path)?.[0].length ?? 0;
  const parts = path.replace(/[?#].*/, "").matchAll(/[^/]+/g);
  return [...parts]
    .filter(({ index }) => index >= origin)
    .slice(0, MAX_PIECES)
    .map(({ 0: text, index }) => ({ text, start: index, isVariable: /\d|^[a-f]{8,}$/.test(text) && !isVersion(text) }));
}

export function isVersion(part: string): boolean {
  return /^v\d\d?$/.test(part);
}
