// npx jiti bench/guard.ts [--misses] [FILE.jsonl…]
// Scores the guard on labelled commands, and times it against parsing alone. The commands are never run.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { forEachChild, parse, type SyntaxNode } from "unbash";
import { trialPlace } from "../extension/guard/examples.ts";
import { judgeCommand } from "../extension/guard/judge.ts";
import { loadRules } from "../extension/guard/rules.ts";
import { readText } from "../extension/shared/files.ts";
import { PACKAGE_ROOT } from "../extension/shared/paths.ts";
import { columns, oneLine } from "../extension/shared/text.ts";

const WANTED: Record<string, string> = { read: "allow", write: "block", opaque: "ask" };
const ROUNDS = 15;

const args = process.argv.slice(2);
const named = args.filter((arg) => arg !== "--misses");
const packs = join(PACKAGE_ROOT, "guardrails");
const rules = await loadRules(readdirSync(packs).map((name) => ({ path: join(packs, name), source: "base" })));
const place = trialPlace(process.cwd());
const judge = (command: string) => judgeCommand(command, rules, place);

function parseFully(command: string): void {
  const visit = (node: SyntaxNode): void => forEachChild(node, visit);
  visit(parse(command));
}

/** Each command's median time in milliseconds, sorted. */
function times(commands: string[], work: (command: string) => unknown): number[] {
  const samples = commands.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, command] of commands.entries()) {
      const start = performance.now();
      work(command);
      samples[index]?.push(performance.now() - start);
    }
  }
  const ascending = (a: number, b: number): number => a - b;
  return samples.map((each) => each.sort(ascending)[ROUNDS >> 1] ?? 0).sort(ascending);
}

const at = (sorted: number[], share: number): number => sorted[Math.ceil(sorted.length * share) - 1] ?? 0;

const sets = join(PACKAGE_ROOT, "bench/guard");
for (const file of named.length ? named : readdirSync(sets).map((name) => join(sets, name))) {
  const lines = readText(file, 100e6)
    .split("\n")
    .filter((line) => line.trim());
  const cases = lines.map((line) => JSON.parse(line)).map((each) => ({ ...each, ...judge(each.command) }));
  const rows = Object.keys(WANTED).map((label) => {
    const own = cases.filter((each) => each.label === label);
    const share = (verdict: string): string => {
      const amount = own.filter((each) => each.verdict === verdict).length;
      return `${amount} (${((100 * amount) / (own.length || 1)).toFixed(1)}%)`;
    };
    return [label, String(own.length), share("allow"), share("ask"), share("block")];
  });
  console.log([file, ...columns([["label", "commands", "allow", "ask", "block"], ...rows])].join("\n"));
  for (const { label, verdict, rule, command } of args.includes("--misses") ? cases : []) {
    if (verdict !== WANTED[label]) console.log(`  ${label}, but ${verdict} by ${rule}: ${oneLine(command, 300)}`);
  }
  if (cases.some(({ label, verdict }) => label !== "read" && verdict === "allow")) process.exitCode = 1;

  const commands = cases.map(({ command }) => command);
  const [ours, parser] = [times(commands, judge), times(commands, parseFully)];
  for (const [name, share] of Object.entries({ p50: 0.5, p99: 0.99 })) {
    const ratio = (at(ours, share) / at(parser, share)).toFixed(0);
    console.log(`${name} ${at(ours, share).toFixed(3)} ms, ${ratio} times unbash's parse alone`);
  }
}

const unit = "grep -c ERROR /var/log/app.log | sort -n; ";
const perKb = [4, 16, 60].map((kb) => {
  const [time = 0] = times([unit.repeat((kb * 1024) / unit.length)], judge);
  return `${(time / kb).toFixed(2)} ms at ${kb} KB`;
});
console.log(`For each KB of one long line: ${perKb.join(", ")}`);
