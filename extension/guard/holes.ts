/**
 * A word is a string, and what the text does not show stands in it as one of these Unicode noncharacters.
 * So a hole keeps its place through slicing, joining, and parsing again as a script.
 */
export const NUMBER = "\ufdd0";
/** A name, id or address: never a flag, and free of any language's punctuation. */
export const NAME = "\ufdd1";
/** A variable of the user's environment whose name says nothing of its value. */
export const AMBIENT = "\ufdd2";
/** Anything at all, such as a file's contents. */
export const ANY = "\ufdd3";
/** Stands before a wildcard that the shell will expand. */
export const GLOB = "\ufdd4";
/** Stands after a hole that may become several words, or none. */
export const SPLIT = "\ufdd5";
/** Stands between the words of a list. */
export const BREAK = "\ufdd6";

export const hasHole = (text: string): boolean => /[\ufdd0-\ufdd6]/.test(text);
export const isOpaque = (text: string): boolean => /[\ufdd2\ufdd3]/.test(text);
export const mayMultiply = (text: string): boolean => /[\ufdd4\ufdd5]/.test(text);
export const withoutHoles = (text: string): string => text.replace(/[\ufdd0-\ufdd6]/g, "");

/** The text as people should see it. */
export function shown(text: string): string {
  return text.replace(/[\ufdd4\ufdd5]/g, "").replace(/[\ufdd0-\ufdd3\ufdd6]+/g, "…");
}

/** The one hole that covers any piece of these texts. */
export function blur(texts: string[]): string {
  const all = texts.join("");
  if (/^[\ufdd0\ufdd5\ufdd6\d\s]*$/.test(all)) return NUMBER;
  return /^[\ufdd0\ufdd1\ufdd5\ufdd6\d\s]*$/.test(all) ? NAME : ANY;
}
