import { existsSync, lstatSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, normalize } from "node:path";
import { type Context, note, quoted, spend } from "./context.ts";
import { shellPattern } from "./glob.ts";
import { ANY, firstHole, GLOB, hasHole, isOpaque, MARKED, NAME, regex, SPLIT, shown, withoutHoles } from "./holes.ts";
import type { RuleSet } from "./rules.ts";
import { CWD } from "./shell/scope.ts";

const MAX_PATH = 4096;
/** What a look at the file system costs, in characters of work. */
const LOOKUP_WORK = 64;
export const PIPE_PATH = "/dev/fd/63";
const SINKS = new Set(["/dev/null", "/dev/stdout", "/dev/stderr", "/dev/tty", "/dev/fd/1", "/dev/fd/2", PIPE_PATH]);

/** Where the kernel would end up, also for a file that is not there yet. Absent for a link to nowhere. */
function realPath(path: string): string | undefined {
  if (existsSync(path)) return realpathSync.native(path);
  if (basename(path) === ".." || lstatSync(path, { throwIfNoEntry: false })) return undefined;
  const parent = realPath(dirname(path));
  return parent && join(parent, basename(path));
}

/** Whether an absolute path is `folder` or lies in it, once links and `..` are followed. */
export function liesIn(path: string, folder: string): boolean {
  try {
    const [real, root] = path.length > MAX_PATH ? [] : [realPath(path), realPath(folder)];
    return Boolean(real && root && `${real}/`.startsWith(`${root}/`));
  } catch {
    return false;
  }
}

/** The path from each folder that the shell may be in. It is not normalized: `..` after a link is the kernel's. */
function absolutes(path: string, context: Context): string[] {
  return isAbsolute(path) ? [path] : context.scope.get(CWD).map((cwd) => `${cwd}/${path}`);
}

/** A name that may come to `..`, or a word that may become two. */
const MAY_LEAVE = regex`(^|/)\.[.${MARKED}]|${NAME}${SPLIT}`;

function staysInScratch(path: string, scratchDir: string): boolean {
  if (!hasHole(path)) return liesIn(path, scratchDir);
  const folder = path.slice(0, path.lastIndexOf("/", firstHole(path)) + 1);
  const rest = path.slice(folder.length);
  if (!folder || isOpaque(path) || MAY_LEAVE.test(rest)) return false;
  if (!liesIn(folder, scratchDir) || /(^|\/)\.\.(\/|$)/.test(withoutHoles(rest))) return false;
  return !existsSync(folder) || !holdsLink(folder);
}

function holdsLink(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some(
    (entry) => entry.isSymbolicLink() || (entry.isDirectory() && holdsLink(join(folder, entry.name))),
  );
}

export function judgeWrite(path: string, rule: string, context: Context): void {
  if (SINKS.has(path)) return;
  const { line } = context;
  const scratchDir = context.elsewhere ? undefined : line.scratchDir;
  spend(line, LOOKUP_WORK);
  if (scratchDir && absolutes(path, context).every((each) => staysInScratch(each, scratchDir))) {
    line.wroteScratch = true;
    return;
  }
  const isDisk = /^\/dev\/(sd|hd|vd|xvd|nvme|md|dm-|mapper\/|r?disk)|^\/proc\/sysrq-trigger/.test(path);
  const hint = scratchDir ? " Only files under $INCIDENT_SCRATCH may be written." : "";
  note(context, isDisk ? "irreversible" : "write", rule, `It writes to ${quoted(path)}.${hint}`);
}

/** Whether the model could have chosen what this file holds, or the names in this folder. */
export function isModelMade(path: string, context: Context): boolean {
  const { scratchDir } = context.line;
  if (path.includes(ANY) || /^\/(dev|proc\/[^/]+)\/(stdin|fd\/)/.test(normalize(path))) return true;
  if (!scratchDir || context.elsewhere) return false;
  const isScratch = (each: string): boolean =>
    each.includes(ANY) ||
    `${normalize(each)}/`.includes(`${scratchDir}/`) ||
    (each.includes(GLOB) && globReaches(normalize(each), scratchDir));
  return absolutes(path, context).some(isScratch);
}

function globReaches(glob: string, path: string): boolean {
  const places = withoutHoles(glob).split("/");
  return path.split("/").every((name, index) => fitsGlob(places[index] ?? "", name));
}

/** A glob with very many stars is taken to fit, since trying it could take long. */
function fitsGlob(glob: string, text: string): boolean {
  return glob.split("*").length > 5 || shellPattern(glob).test(text);
}

/** Whether an absolute path holds secrets, by its own name or by where its links lead. */
export function isSecretFile(path: string, rules: RuleSet, followLinks: boolean): boolean {
  if (path.length > MAX_PATH) return false;
  const plain = normalize(shown(path)).replace(/(?<=.)\/$/, "");
  if (rules.isSecretPath(plain)) return true;
  if (path.includes(GLOB)) return rules.secretFiles.some((file) => fitsGlob(plain, file));
  return followLinks && existsSync(path) && rules.isSecretPath(realPath(path) ?? plain);
}

export function judgeRead(path: string, context: Context): void {
  spend(context.line, LOOKUP_WORK);
  if (absolutes(path, context).some((each) => isSecretFile(each, context.line.rules, !context.elsewhere))) {
    note(
      context,
      "secret",
      "secret-path",
      `${quoted(path)} holds secrets.`,
      hasHole(path) ? undefined : `read ${path}`,
    );
  }
}

/** Whether a word that starts with a wildcard could become a flag here. */
export function holdsDashedFile(context: Context): boolean {
  const isDashed = (cwd: string): boolean =>
    !context.elsewhere && existsSync(cwd) && readdirSync(cwd).some((name) => name.startsWith("-"));
  spend(context.line, 16 * LOOKUP_WORK);
  return context.scope.get(CWD).some(isDashed);
}
