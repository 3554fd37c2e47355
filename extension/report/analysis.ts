import { type TSchema, Type } from "typebox";
import { clip } from "../shared/text.ts";

const MAX_FIELD_LENGTH = 10_000;
const MAX_LIST_LENGTH = 50;

const optional = (description: string) => Type.Optional(Type.String({ description }));
const listOf = (item: TSchema, description: string) =>
  Type.Optional(Type.Union([Type.Array(item), Type.String()], { description }));

export const AnalysisSchema = Type.Object({
  summary: Type.String({ description: "What broke, why and for how long, in two or three sentences. Markdown." }),
  impact: Type.String({ description: "Who and what was affected, and how much. Markdown." }),
  rootCause: Type.String({ description: "The mechanism, from cause to symptom. Markdown." }),
  whys: Type.Array(Type.String(), { description: "The 5 Whys, from the symptom down. Stop where the evidence stops." }),
  title: optional("A short title."),
  confidence: optional("confirmed (a test showed it), likely, or possible."),
  component: optional("The name of the one service or part that failed first."),
  failurePattern: optional("An id from the failure-patterns skill."),
  trigger: optional("The event that set it off."),
  contributingFactors: listOf(Type.String(), "Conditions that allowed it or made it worse."),
  ruledOut: listOf(
    Type.Union([
      Type.Object({ hypothesis: optional("What was suspected."), reason: optional("Why not.") }),
      Type.String(),
    ]),
    "Suspects that the evidence cleared, besides the board's refuted hypotheses.",
  ),
  resolution: optional("What stopped the harm, and whether it is a stopgap or the repair."),
  actionItems: listOf(
    Type.Union([
      Type.Object({
        action: optional("Opens with a verb and has a clear finish."),
        type: optional("prevent, detect or mitigate."),
        priority: optional("P1, P2 or P3."),
        owner: optional("Only if the user named one."),
      }),
      Type.String(),
    ]),
    "What to do next.",
  ),
  wentWell: listOf(Type.String(), "What helped the response."),
  wentBadly: listOf(Type.String(), "What hindered it."),
  luck: listOf(Type.String(), "What went well only by chance."),
  openQuestions: listOf(Type.String(), "What is still unknown."),
});

export interface ActionItem {
  action: string;
  type: string;
  priority: string;
  owner: string;
}

export type Analysis = ReturnType<typeof readAnalysis>;

/** Takes what models really send: a string for a list, an object for a string, other words for the same field. */
export function readAnalysis(given: Record<string, unknown>) {
  const texts = (value: unknown): string[] => itemsOf(value).map(textOf).filter(Boolean);
  return {
    title: textOf(given.title),
    summary: textOf(given.summary),
    impact: textOf(given.impact),
    rootCause: textOf(given.rootCause),
    whys: texts(given.whys).map((why) => why.replace(/^\d{1,2}[.)] +/, "")),
    confidence: confidenceOf(textOf(given.confidence)),
    component: textOf(given.component),
    failurePattern: textOf(given.failurePattern),
    trigger: textOf(given.trigger),
    contributingFactors: texts(given.contributingFactors),
    ruledOut: texts(given.ruledOut),
    resolution: textOf(given.resolution),
    actionItems: itemsOf(given.actionItems)
      .map(actionItemOf)
      .filter(({ action }) => action),
    wentWell: texts(given.wentWell),
    wentBadly: texts(given.wentBadly),
    luck: texts(given.luck),
    openQuestions: texts(given.openQuestions),
  };
}

function textOf(value: unknown): string {
  const text =
    typeof value === "object" && value
      ? Object.values(value)
          .map(textOf)
          .filter(Boolean)
          .join(Array.isArray(value) ? " " : ": ")
      : String(value ?? "").trim();
  return text.length > MAX_FIELD_LENGTH ? `${clip(text, MAX_FIELD_LENGTH)} (cut here; the case has the rest)` : text;
}

function itemsOf(value: unknown): unknown[] {
  const items = typeof value === "string" ? splitList(value) : [value ?? []].flat();
  const more = items.length - MAX_LIST_LENGTH;
  return more > 0 ? [...items.slice(0, MAX_LIST_LENGTH), `(${more} more are in the case)`] : items;
}

function splitList(text: string): unknown[] {
  try {
    return [JSON.parse(text)].flat();
  } catch {
    return text.split(/^[-*] +/m).filter((item) => item.trim());
  }
}

function confidenceOf(text: string): "confirmed" | "likely" | "possible" | undefined {
  if (!text) return undefined;
  if (/^(confirmed|certain|proven)\b/i.test(text)) return "confirmed";
  return /^(very |most )?(likely|probable|high|medium)\b/i.test(text) ? "likely" : "possible";
}

function actionItemOf(item: unknown): ActionItem {
  const fields: Record<string, unknown> = typeof item === "object" && item ? { ...item } : { action: item };
  const { type, kind, category, priority, owner, ...rest } = fields;
  return {
    action: textOf(rest),
    type: textOf(type ?? kind ?? category).toLowerCase(),
    priority: textOf(priority).replace(/^p?(\d)$/i, "P$1"),
    owner: textOf(owner).replace(/^(tbd|todo|n\/a|none|unknown|unassigned|[-?]+)$/i, ""),
  };
}

/** A copy of JSON data with every string passed through `change`. */
export function mapStrings<Value>(value: Value, change: (text: string) => string): Value {
  return JSON.parse(JSON.stringify(value), (_, item) => (typeof item === "string" ? change(item) : item));
}
