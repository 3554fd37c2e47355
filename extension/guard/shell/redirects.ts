import type { Redirect, Redirection } from "unbash";
import { type Choices, type Context, note, quoted } from "../context.ts";
import { ANY, isOpaque, NUMBER, SPLIT } from "../holes.ts";
import { judgeRead, judgeWrite } from "../paths.ts";
import { assign } from "./variables.ts";
import { expandHereDoc, expandText, expandWord, substitute } from "./words.ts";

const PORT_PROBE = /^(:|true|echo( -n)?( ""| '')?|cat < ?\/dev\/null)? ?> ?\S+( 2>\S+)?$/;

export interface Redirected {
  context: Context;
  /** What it prints is not, or not only, what its standard output would hold. */
  garbles: boolean;
}

export function judgeRedirects(redirects: readonly Redirection[], context: Context): Redirected {
  let stdin: Choices | undefined;
  let garbles = false;
  for (const redirect of redirects) {
    const { descriptor, operator } = redirect;
    if (descriptor?.type === "FileDescriptorVariable") assign(descriptor.name, [NUMBER], context);
    const isInput = operator.startsWith("<");
    const number = descriptor ? (descriptor.type === "FileDescriptor" ? descriptor.value : -1) : isInput ? 0 : 1;
    const input = judgeRedirect(redirect, context);
    if (number === 0) stdin = input;
    // Writing to /dev/stdout opens again, for writing, whatever file the descriptor was given.
    else if (isInput && (number < 3 || number > 9)) descriptorTrick(context);
    else garbles ||= number === 1 || operator === ">&" || (!isInput && !/\/dev\/null$/.test(targetText(redirect)));
  }
  return { context: stdin ? { ...context, stdin, sharesScript: false } : context, garbles };
}

const targetText = (redirect: Redirection): string => (redirect.type === "Redirect" && redirect.target?.value) || "";

function descriptorTrick(context: Context): void {
  note(context, "code", "shell.redirect", "It rewires file descriptors in a way that the guard does not follow.");
}

/** Returns what can be read from it. */
function judgeRedirect(redirect: Redirection, context: Context): Choices {
  if (redirect.type === "HereDoc") return expandHereDoc(redirect, context);
  const { target } = redirect;
  if (!target) {
    note(context, "code", "shell.syntax", "A redirect has no target.");
    return [ANY];
  }
  if (redirect.type === "HereString") return expandText(target, context).map((text) => `${text}\n`);
  const [only, ...others] = target.parts ?? [];
  if (redirect.operator === "<" && only?.type === "ProcessSubstitution" && only.operator === "<" && !others.length) {
    return substitute(only.script, context);
  }
  // A target is one word or an error, so it is not split.
  const paths = expandWord(target, context).flatMap((words) => words.map((word) => word.replaceAll(SPLIT, "")));
  for (const path of paths) judgeTarget(redirect, path, context);
  return paths.map((path) => (path === "/dev/null" ? "" : ANY));
}

function judgeTarget({ operator }: Redirect, path: string, context: Context): void {
  if (operator.endsWith("&") && /^(\d+-?|-)$/.test(path)) {
    if (!/^[12-]$/.test(path)) descriptorTrick(context);
  } else if (/^\/dev\/(tcp|udp)\//.test(path)) {
    // Opening a port to see whether it answers sends nothing.
    const sendsNothing = operator === "<" || (PORT_PROBE.test(context.part) && !context.line.functions.length);
    if (sendsNothing && !isOpaque(path)) return;
    note(context, "code", "shell.socket", `It sends raw data to ${quoted(path)}.`);
  } else if (operator === "<") judgeRead(path, context);
  else judgeWrite(path, "shell.redirect", context);
}
