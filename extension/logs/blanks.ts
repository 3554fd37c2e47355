/** For logs whose lines seldom repeat a shape, because of user names, query strings or browser names in them. */
import { isKnownKey } from "./fields.ts";
import { tellsOfTrouble } from "./words.ts";

const FREE_TEXT = new RegExp(
  [
    // The string value of a JSON field, and the value of key=value
    String.raw`[{,] ?"([\w.@-]+)": ?"((?:[^"\\]|\\.)*)(?=")`,
    String.raw` ([\w.-]+)=("[^"\\]*"|[A-Za-z/][^\s"]*)`,
    // A request's query, and what an access log has after the status and the size
    String.raw`"[A-Z]{3,7} /[^\s"?]*\?([^\s"]+)|" \d{3} \d+ (".*)`,
  ].join("|"),
  "g",
);

/**
 * Overwrites with zeros what is unlikely to decide the line's template, so that each such value reads as one number.
 * Every other byte keeps its place. False if there is nothing to blank, or if a value tells of trouble.
 */
export function blankFreeText(line: Buffer): boolean {
  const text = line.toString("latin1");
  let blanked = "";
  FREE_TEXT.lastIndex = 0;
  for (let match = FREE_TEXT.exec(text); match; match = FREE_TEXT.exec(text)) {
    const value = match[2] ?? match[4] ?? match[5] ?? match[6];
    const key = match[1] ?? match[3];
    if (!value || (key && isKnownKey(key))) continue;
    for (let at = FREE_TEXT.lastIndex - value.length; at < FREE_TEXT.lastIndex; at++) line[at] = 48;
    if (key) blanked += ` ${value}`;
    else blanked ||= " ";
  }
  return blanked !== "" && !tellsOfTrouble(blanked);
}
