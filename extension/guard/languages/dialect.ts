import { type Context, note, quoted } from "../context.ts";
import { anyGlob, compiled } from "../glob.ts";
import { hasHole, shown } from "../holes.ts";
import type { Dialect, SqlFeature } from "../schema.ts";
import { VerbTable } from "../tables.ts";
import { EFFECTS, type Effect, explain } from "../verdict.ts";

export interface Language {
  syntax: Dialect["syntax"];
  features: SqlFeature[];
  statements: VerbTable;
  phrases: VerbTable;
  commands: VerbTable;
  /** A function that is spelt out wins over a glob, and then the strictest. */
  functionEffect(name: string): Effect | undefined;
}

export const languageOf: (entries: Dialect[]) => Language = compiled((entries) => {
  const syntax = entries.find((entry) => entry.syntax)?.syntax;
  const ignoreCase = syntax !== "javascript";
  const table = (key: "statements" | "phrases" | "commands"): VerbTable =>
    new VerbTable(
      entries.flatMap((entry) => entry[key] ?? []),
      ignoreCase && key !== "commands",
    );
  const functions = EFFECTS.toReversed().map((effect) => {
    const listed = entries.flatMap((entry) => entry.functions?.[effect] ?? []);
    const names = listed.flatMap((name) => (ignoreCase ? name.toLowerCase() : name).split("|"));
    return { effect, exact: new Set(names), matches: anyGlob(names) };
  });
  return {
    syntax,
    features: entries.flatMap((entry) => entry.features ?? []),
    statements: table("statements"),
    phrases: table("phrases"),
    commands: table("commands"),
    functionEffect: (name) =>
      hasHole(name)
        ? undefined
        : (functions.find(({ exact }) => exact.has(name)) ?? functions.find(({ matches }) => matches(name)))?.effect,
  };
});

/** Notes what a piece of a script does. One that no table knows can do anything. */
export function notePiece(context: Context, program: string, piece: string, effect: Effect | undefined): void {
  if (effect === "read") return;
  const text = shown(piece.slice(0, 60));
  if (effect) note(context, effect, `${program}.${effect}`, explain(text, effect), `${program} ${text}`);
  else note(context, "code", `${program}.unknown`, `The guard does not know what ${quoted(piece)} does.`);
}
