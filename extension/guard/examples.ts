import type { Problem } from "../shared/errors.ts";
import { statePath } from "../shared/paths.ts";
import { oneLine } from "../shared/text.ts";
import { judgeCommand, type Place } from "./judge.ts";
import type { RuleSet } from "./rules.ts";

/** Where a command is judged when no incident is open. The scratch folder need not exist. */
export function trialPlace(cwd: string): Place {
  return { cwd, scratchDir: statePath("cases", "trial", "scratch") };
}

/**
 * Judges the examples of every pack, or of one overlay's. None is run.
 * A broken pack is reported in `rules.problems`, and here does not turn every example into a failure.
 */
export function checkExamples(rules: RuleSet, source?: string): Problem[] {
  const sound = { ...rules, problems: [] };
  const place = trialPlace("/srv/example");
  const files = rules.files.filter((file) => source === undefined || file.source === source);
  return files.flatMap(({ path, examples }) =>
    examples.flatMap(({ command, verdict: wanted, line }): Problem[] => {
      const { verdict, rule, reason } = judgeCommand(command, sound, place);
      if (verdict === wanted) return [];
      const message = `\`${oneLine(command, 120)}\` should ${wanted}, but the rule ${rule} says ${verdict}: ${reason}`;
      return [{ file: path, line, message, fix: "Mend the rule or the example." }];
    }),
  );
}
