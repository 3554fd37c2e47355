import { type Context, note, quoted } from "../context.ts";
import { ANY, isOpaque, SPLIT } from "../holes.ts";
import { isModelMade, judgeRead } from "../paths.ts";
import { changes } from "../verdict.ts";
import { valuesOf } from "./arguments.ts";
import type { Outcome } from "./call.ts";
import type { Call } from "./conditions.ts";

export function noteUnseen({ name }: Call, context: Context): void {
  const reason = `An argument that the command does not show could make ${quoted(name)} change something.`;
  note(context, "code", `${name}.dynamic`, reason);
}

export function noteUnlisted(flag: string, { name }: Call, context: Context): void {
  const reason = `The guard does not know the flag ${quoted(flag)} of ${quoted(name)}, so cannot tell what follows it.`;
  note(context, "code", `${name}.unknown-flag`, reason);
}

export function noteSends({ name }: Call, context: Context): void {
  note(context, "secret", `${name}.sends`, "The request is built from a file's contents or a command's output.");
}

/** The words that were taken for the verb must really be it. */
export function checkVerb(call: Call, length: number, context: Context): void {
  if (!length) return;
  const { doubts, operands } = call.args;
  const [, flag] = [...doubts].find(([index]) => index < length) ?? [];
  if (flag) noteUnlisted(flag, call, context);
  const before = call.words.slice(0, call.words.indexOf(operands[length - 1] as string) + 1);
  const mayShift = before.some((word) => word.includes(ANY + SPLIT)) || operands.slice(0, length - 1).some(isOpaque);
  if (mayShift) noteUnseen(call, context);
}

/** What holds for any call: unlisted flags, configuration files, data that leaves the machine, and secret paths. */
export function checkArguments(call: Call, outcome: Outcome, verbLength: number, context: Context): void {
  const { name, spec, args } = call;
  const other = args.flags.find((flag) => !flag.means.includes(flag.name));
  if (other && spec.otherFlags) {
    const reason = `${quoted(other.name)} is not among the flags with which ${quoted(name)} only reads.`;
    note(context, spec.otherFlags, `${name}.unknown-flag`, reason);
  }
  const mayNameConfig = spec.config.some((each) => each !== ".") && args.wild?.includes(ANY);
  if ((args.wild && changes(spec.otherFlags)) || mayNameConfig) noteUnseen(call, context);
  const configs = [...valuesOf(args, spec.config, spec), ...spec.config.filter((each) => each === ".")];
  if (configs.some((path) => path === "-" || isModelMade(path, context))) {
    note(context, "code", `${name}.config`, `${quoted(name)} would take settings, and so code, from a file made here.`);
  }
  const own = args.operands.filter((_, index) => !outcome.used.has(index));
  const values = args.flags.flatMap(({ value }) => value ?? []);
  if (spec.sends && [...own, ...values].some((word) => word.includes(ANY))) noteSends(call, context);
  if (spec.opens === false) return;
  // After `--key` or `--kubeconfig`, a secret file is used and not shown.
  const isShown = (index: number): boolean => spec.opens || !args.doubts.get(index)?.startsWith("--");
  const files = args.operands.filter((_, index) => index >= verbLength && !outcome.used.has(index) && isShown(index));
  const included = values.filter((value) => value.startsWith("@")).map((value) => value.slice(1));
  for (const path of new Set([...files, ...included, ...(spec.opens ? values : [])])) {
    if (!outcome.written.has(path)) judgeRead(path, context);
  }
}
