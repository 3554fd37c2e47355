/**
 * Grouping accuracy of `pi-incident logs --assign`: the share of lines whose group holds exactly the lines of their
 * true group. Usage: npx jiti bench/logs-accuracy.ts FOLDER [--errors]
 * FOLDER holds NAME.log and NAME.labels, line n of the one labelled by line n of the other.
 */
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../extension/shared/paths.ts";
import { columns } from "../extension/shared/text.ts";

const [folder, flag] = process.argv.slice(2);
if (!folder) throw new Error("Usage: npx jiti bench/logs-accuracy.ts FOLDER [--errors]");

const linesOf = (text: string): string[] => text.replace(/\n$/, "").split("\n");

function groupsOf(ids: string[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const [line, id] of ids.entries()) groups.get(id)?.push(line) ?? groups.set(id, [line]);
  return groups;
}

function measure(log: string, labels: string[]): { accuracy: number; found: number; wanted: number } {
  const cli = join(PACKAGE_ROOT, "extension/cli/bin.mjs");
  const ids = linesOf(execFileSync(process.execPath, [cli, "logs", log, "--assign"], { maxBuffer: 1e9 }).toString());
  if (ids.length !== labels.length) throw new Error(`${log}: ${ids.length} ids for ${labels.length} labels`);
  const [found, wanted] = [groupsOf(ids), groupsOf(labels)];
  const lines = linesOf(readFileSync(log, "utf8"));
  let right = 0;
  for (const [label, members] of wanted) {
    const predicted = [...new Set(members.map((line) => ids[line] as string))].map((id) => found.get(id) ?? []);
    if (predicted.length === 1 && predicted[0]?.length === members.length) right += members.length;
    else if (flag === "--errors" && members.length > 2) {
      console.error(`${label}, ${members.length} lines, went to:`);
      for (const group of predicted.slice(0, 4))
        console.error(`  ${group.length}  ${lines[group[0] ?? 0]?.slice(0, 220)}`);
    }
  }
  return { accuracy: right / labels.length, found: found.size, wanted: wanted.size };
}

const names = readdirSync(folder).flatMap((file) => /^(.*)\.labels$/.exec(file)?.[1] ?? []);
const results = names.map((name) => ({
  name,
  ...measure(join(folder, `${name}.log`), linesOf(readFileSync(join(folder, `${name}.labels`), "utf8"))),
}));
const mean = results.reduce((sum, { accuracy }) => sum + accuracy, 0) / results.length;
const rows = results.map(({ name, accuracy, found, wanted }) => [name, accuracy.toFixed(3), `${found}`, `${wanted}`]);
console.log(columns([["Set", "Accuracy", "Groups", "True groups"], ...rows, ["Mean", mean.toFixed(3)]]).join("\n"));
