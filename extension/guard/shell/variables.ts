import { homedir } from "node:os";
import { type Choices, type Context, type Line, note, quoted, spend } from "../context.ts";
import { AMBIENT, ANY, NAME, NUMBER, shown } from "../holes.ts";
import { isModelMade } from "../paths.ts";
import { ARGUMENTS, CWD, Scope, union } from "./scope.ts";

const NUMERIC = /^([?$#!]|S?RANDOM|SECONDS|LINENO|E?UID|PPID|BASHPID|EPOCH\w+|PIPESTATUS|COLUMNS|LINES)$/;
/** Bash fills these from the command's own text. */
const ECHOED = /^([_0-]|REPLY|OPTARG|MAPFILE|FUNCNAME|OLDPWD|DIRSTACK|BASH_\w+)$/;

/** What a variable holds when the line has not set it. */
function ambient(name: string, line: Line, elsewhere: boolean): Choices {
  if (name === ARGUMENTS || name.endsWith("()")) return [""];
  if (name === "IFS") return [" \t\n"];
  if (name === "HOME") return [homedir()];
  if (name === "INCIDENT_SCRATCH") return [(!elsewhere && line.scratchDir) || AMBIENT];
  if (NUMERIC.test(name)) return [NUMBER];
  if (ECHOED.test(name)) return [ANY];
  return [line.rules.variables.names(name.toUpperCase()) ? NAME : AMBIENT];
}

export function firstScope(line: Line, cwd: string): Scope {
  return new Scope(
    (name) => (name === CWD ? [cwd] : ambient(name, line, false)),
    (work) => spend(line, work),
  );
}

/** The scope of a shell that this one starts. Any variable or function may have been exported to it, or not. */
export function childScope({ line, scope, elsewhere = false }: Context): Scope {
  const inherited = (name: string): Choices => {
    if (name === CWD) return scope.get(CWD);
    return name === ARGUMENTS ? [""] : union(scope.get(name), ambient(name, line, elsewhere));
  };
  return new Scope(inherited, (work) => spend(line, work));
}

export function assign(name: string, values: Choices, context: Context): void {
  const { code, harmless } = context.line.rules.variables;
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    note(context, "code", "shell.variable", `The variable name ${quoted(name)} can hide code.`);
    return;
  }
  // A harmless variable may still name a configuration file, which must not be of the model's making.
  const isHarmless = (value: string): boolean =>
    harmless(`${name}=${shown(value)}`) || (harmless(name) && !isModelMade(value, context));
  if (code(name) && !values.every(isHarmless)) {
    note(context, "code", "shell.variable", `Setting ${quoted(name)} can change what runs.`);
  }
  context.scope.set(name, values);
}

/** Assigns a word of the form NAME=value. */
export function assignWord(word: string, context: Context): void {
  const equals = word.indexOf("=");
  if (equals >= 0) assign(word.slice(0, equals), [word.slice(equals + 1)], context);
  else if (!/^\w+$/.test(word)) assign(word, [ANY], context);
}
