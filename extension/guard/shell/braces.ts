import { MAX_CHOICES } from "../context.ts";
import { NUMBER, SPLIT } from "../holes.ts";

const INNERMOST = /\{([^{}]*,[^{}]*)\}|\{(\d+)\.\.(\d+)\}/;
const MAX_RANGE = 8;

/** The words of a brace expansion, in order. Absent for one with quotes, expansions or odd ranges, or too many words. */
export function expandBraces(text: string): string[] | undefined {
  if (!/^[\w.,:/=@%+*?{}-]{1,1024}$/.test(text)) return undefined;
  let words = [text];
  while (words.some((word) => INNERMOST.test(word))) {
    words = [...new Set(words.flatMap(expandOne))];
    if (words.length > MAX_CHOICES) return undefined;
  }
  return words.some((word) => /[{}]/.test(word)) ? undefined : words;
}

function expandOne(word: string): string[] {
  const match = INNERMOST.exec(word);
  if (!match) return [word];
  const [whole, list, from = "", to = ""] = match;
  const items = list?.split(",") ?? range(from, to);
  return items.map((item) => word.slice(0, match.index) + item + word.slice(match.index + whole.length));
}

function range(from: string, to: string): string[] {
  const length = Number(to) - Number(from) + 1;
  if (length < 1 || length > MAX_RANGE || /^0\d/.test(from) || /^0\d/.test(to)) return [NUMBER + SPLIT];
  return Array.from({ length }, (_, index) => String(Number(from) + index));
}
