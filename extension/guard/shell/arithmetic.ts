import type { ArithmeticExpression } from "unbash";
import { type Choices, type Context, note, spend } from "../context.ts";
import { ANY, NUMBER, regex, VALUES } from "../holes.ts";
import { union } from "./scope.ts";
import { assign } from "./variables.ts";
import { expandParts, substitute } from "./words.ts";

const ASSIGNS = /^(\+\+|--|([-+*/%&|^]|<<|>>)?=)$/;
/** A substitution, an assignment, unseen text, or text joined to an expansion, which can spell another variable's name. */
const HIDES_CODE = regex`[\x60=${ANY}]|\$(?![\w?#$!])|[A-Za-z_]\d{0,16}[$${VALUES}]`;

export function judgeArithmetic(root: ArithmeticExpression | undefined, context: Context): void {
  const pending = root ? [root] : [];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.type === "ArithmeticGroup") pending.push(node.expression);
    else if (node.type === "ArithmeticTernary") pending.push(node.alternate, node.consequent, node.test);
    else if (node.type === "ArithmeticCommandExpansion") judgeArithmeticText(substitute(node.script, context), context);
    else if (node.type === "ArithmeticWord") {
      judgeArithmeticText(node.parts ? expandParts(node.parts, context) : [node.value], context);
    } else {
      const [target, ...rest] = node.type === "ArithmeticUnary" ? [node.operand] : [node.left, node.right];
      pending.push(...rest, target);
      if (!ASSIGNS.test(node.operator)) continue;
      const name = target.type === "ArithmeticWord" ? target.value.replace(/\[.*/s, "") : "";
      const isPlain =
        node === root && node.operator === "=" && target.type === "ArithmeticWord" && target.value === name;
      if (isPlain) for (const value of pending.splice(0).slice(0, -1)) judgeArithmetic(value, context);
      assign(name, isPlain ? [NUMBER] : union(context.scope.get(name), [NUMBER]), context);
    }
  }
}

/** Bash evaluates a variable's value as arithmetic too, and runs any `$(…)` that it finds in a subscript there. */
export function judgeArithmeticText(texts: Choices, context: Context): void {
  const seen = new Set(texts);
  for (const text of seen) {
    spend(context.line, text.length + 1);
    if (HIDES_CODE.test(text)) {
      note(context, "code", "shell.arithmetic", "Arithmetic on text that the command does not show can run code.");
      return;
    }
    for (const [name] of text.matchAll(/[A-Za-z_]\w*|\$\d/g)) {
      for (const value of context.scope.get(name.startsWith("$") ? "@" : name)) seen.add(value);
    }
  }
}
