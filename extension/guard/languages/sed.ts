import { type Context, note, quoted } from "../context.ts";
import { hasHole, NUMBER } from "../holes.ts";
import { judgeRead, judgeWrite } from "../paths.ts";

const LINE_NUMBER = new RegExp(`[+~]?[\\d${NUMBER}]+(~\\d+)?|\\$`, "y");
const BRACKET = /\[\^?\]?(?:\[([:.=])[^\]\n]*\1\]|[^\]\n])*\]/y;

/** Reads a sed script command by command, for those that write a file or run a program. */
export function judgeSed(text: string, program: string, context: Context): void {
  let at = 0;
  const take = (regex: RegExp): string => {
    regex.lastIndex = at;
    const taken = regex.exec(text)?.[0] ?? "";
    at += taken.length;
    return taken;
  };
  /** Moves past the next unescaped delimiter, and returns whether there was one. */
  const skipTo = (delimiter: string | undefined, isRegex: boolean): boolean => {
    while (at < text.length && text[at] !== delimiter) {
      if (!isRegex || text[at] !== "[") at += text[at] === "\\" ? 2 : 1;
      else if (!take(BRACKET)) return false;
    }
    return at++ < text.length;
  };
  const address = (): boolean => {
    const opening = take(/\/|\\./y);
    if (opening && !skipTo(opening.at(-1), true)) return false;
    take(opening ? /[IM]*/y : LINE_NUMBER);
    return true;
  };
  const file = (): string => take(/[^\n]*/y).trimStart();
  const runs = (): void => note(context, "code", `${program}.code`, "The sed script runs a shell command.");

  const command = (): boolean => {
    if (!address() || (take(/ *, */y) && !address())) return false;
    take(/[ \t!]*/y);
    const letter = take(/./y);
    if (letter === "s" || letter === "y") {
      const delimiter = take(/[^\\\n]/y);
      if (!delimiter || hasHole(delimiter) || !skipTo(delimiter, letter === "s") || !skipTo(delimiter, false))
        return false;
      if (take(/[gpiImMe\d \t]*/y).includes("e")) runs();
      if (take(/w/y)) judgeWrite(file(), `${program}.write`, context);
    } else if (/[wW]/.test(letter)) judgeWrite(file(), `${program}.write`, context);
    else if (/[rR]/.test(letter)) judgeRead(file(), context);
    else if (letter === "e") runs();
    else if (letter === "#") file();
    else if (/[aic]/.test(letter)) take(/(?:[^\\\n]|\\.)*/sy);
    else if (/[:btT]/.test(letter)) take(/[ \t]*[^\s;}#]*/y);
    else if (/[qQl]/.test(letter)) take(/ *\d*/y);
    else return /[{}=dDgGhHnNpPxzF]/.test(letter);
    return true;
  };

  for (take(/[\s;]*/y); at < text.length; take(/[\s;]*/y)) {
    const start = at;
    if (command()) continue;
    note(context, "code", `${program}.syntax`, `The guard cannot read the sed script at ${quoted(text.slice(start))}.`);
    return;
  }
}
