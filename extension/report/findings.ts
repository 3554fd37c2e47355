import type { Analysis } from "./analysis.ts";
import { list, table, text } from "./markdown.ts";
import type { Prose } from "./prose.ts";

/** A layout's placeholders. Each is worked out only if the layout uses it, so that only what is shown is counted. */
export type Sections = Record<string, () => string>;

/** The parts of the report that the model wrote. */
export function analysisSections(analysis: Analysis, prose: Prose): Sections {
  const checked = (name: "summary" | "impact" | "rootCause") => () =>
    prose.block(name, analysis[name], { checkFigures: true });
  const items =
    (name: "whys" | "contributingFactors" | "ruledOut" | "wentWell" | "wentBadly" | "luck" | "openQuestions") => () =>
      list(
        analysis[name].map((item) => prose.block(name, item)),
        name === "whys",
      );
  return {
    summary: checked("summary"),
    impact: checked("impact"),
    rootCause: checked("rootCause"),
    component: () => text(analysis.component),
    failurePattern: () => text(analysis.failurePattern),
    trigger: () => prose.block("trigger", analysis.trigger),
    contributingFactors: items("contributingFactors"),
    whys: items("whys"),
    ruledOut: items("ruledOut"),
    resolution: () => prose.block("resolution", analysis.resolution),
    actionItems: () =>
      table(
        ["Action", "Type", "Priority", "Owner"],
        analysis.actionItems.map(({ action, type, priority, owner }) =>
          [action, type, priority, owner].map((cell) => prose.line("actionItems", cell)),
        ),
      ),
    wentWell: items("wentWell"),
    wentBadly: items("wentBadly"),
    luck: items("luck"),
    openQuestions: items("openQuestions"),
  };
}
