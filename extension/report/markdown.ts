import { plainText } from "../shared/text.ts";

const ENTITIES: Record<string, string> = { "<": "&lt;", "&": "&amp;" };

/** Text that stays text anywhere in a line of Markdown, a table cell included. */
export function escapeInline(text: string): string {
  return text
    .replace(/[\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|!$/gu, "\\$&")
    .replace(/<|&(?=#?\w+;)/g, (character) => ENTITIES[character] ?? "");
}

/** Keeps a line from opening a heading, a list, a quotation or a rule. */
export function escapeStart(line: string): string {
  return line.replace(/^\s+/, "").replace(/^[#>+=:-]|(?<=^\d+)[.)](?=\s|$)/, "\\$&");
}

function flat(value: string): string {
  return plainText(value).replace(/\s+/g, " ").trim();
}

/** Untrusted text, on one line. */
export function text(value: string): string {
  return escapeStart(escapeInline(flat(value))).replace(/ (#+)$/, " \\$1");
}

export function code(value: string): string {
  const inside = flat(value);
  // Renderers disagree about where a code span ends beside a URL or a table's bar, so none may hold live markup.
  if (!inside || /<[a-z/!?]|!\[|\]\(|\\\||`/i.test(inside)) return escapeInline(inside);
  return `\`${inside}\``;
}

export function fence(value: string, language = "text"): string {
  const longest = (value.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const ticks = "`".repeat(longest + 1);
  return `${ticks}${language}\n${plainText(value)}\n${ticks}`;
}

/** Cells are Markdown already. A column that is empty all the way down is left out. */
export function table(head: string[], rows: string[][]): string {
  if (!rows.length) return "";
  const used = head.map((_, column) => rows.some((row) => row[column]));
  const cell = (value: string): string => value.replace(/\\.|\|/g, (found) => (found === "|" ? "\\|" : found));
  const line = (cells: string[]): string =>
    `| ${cells
      .filter((_, column) => used[column])
      .map(cell)
      .join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

export function list(items: string[], isNumbered = false): string {
  return items
    .map((item, index) => {
      const marker = isNumbered ? `${index + 1}. ` : "- ";
      return marker + item.replace(/\n(?=.)/g, `\n${" ".repeat(marker.length)}`);
    })
    .join("\n");
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}
