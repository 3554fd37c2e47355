import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { marked } from "marked";
import { parse } from "unbash";
import { listDir, overlayFiles } from "../../extension/content/discover.ts";
import { readOverlay } from "../../extension/content/read.ts";
import { PACKAGE_ROOT } from "../../extension/shared/paths.ts";

export const OVERLAY_DIRS = listDir(join(PACKAGE_ROOT, "overlays"));

/** The base and every built-in overlay, whether or not this machine meets its needs. */
export const OVERLAYS = [PACKAGE_ROOT, ...OVERLAY_DIRS].map((dir) => readOverlay(overlayFiles(dir, "built-in")));

export const PAGES = ["templates", "skills", "prompts", "roles", "overlays"].flatMap((folder) =>
  readdirSync(join(PACKAGE_ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(PACKAGE_ROOT, folder, name))
    .map((file) => ({ file, name: relative(PACKAGE_ROOT, file), text: readFileSync(file, "utf8") })),
);

export function page(ending) {
  return PAGES.find(({ name }) => name.endsWith(ending));
}

/** A page's Markdown tokens of one type, such as `code`, `codespan` or `link`. */
export function tokensOf({ text }, type) {
  const found = [];
  marked.walkTokens(marked.lexer(text), (token) => void (token.type === type && found.push(token)));
  return found;
}

/** Each command in a page's `bash` blocks, with the verdict that the block's first line promises. */
export function commandsOf(source) {
  return tokensOf(source, "code")
    .filter(({ lang }) => lang === "bash")
    .flatMap(({ text }) => {
      const verdict = text.startsWith("# Propose") ? "block" : text.startsWith("# Asks first") ? "ask" : "allow";
      return parse(text).commands.map(({ pos, end }) => ({ command: text.slice(pos, end), verdict }));
    });
}

export function readsOf(source) {
  return commandsOf(source).flatMap(({ command, verdict }) => (verdict === "allow" ? [command] : []));
}
