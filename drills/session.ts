import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { messageOf } from "../extension/shared/errors.ts";
import { findProgram, PACKAGE_ROOT } from "../extension/shared/paths.ts";
import { type Drill, startDrill } from "./start.ts";

export const CLI = join(PACKAGE_ROOT, "extension/cli/bin.mjs");

/** The alert's own lead-in, of minutes, would swallow a baseline of seconds. */
export function runArguments({ alertFile, frame }: Drill): string[] {
  return ["run", "--alert", alertFile, "--since", frame.since];
}

/** `ps` must not show the investigation which drill this is. */
export function hideArguments(): void {
  process.title = "pi-incident";
}

export interface SessionOptions {
  /** False prints the first look even in a terminal. */
  interactive: boolean;
  overlay?: string;
  /** Called when the investigation has ended, while the shop still runs. */
  afterwards?: (drill: Drill, inPi: boolean) => void;
}

/** Breaks a shop and opens its incident: in Pi if someone is there to use it, and otherwise headless. */
export async function openSession(name: string, { interactive, overlay, afterwards }: SessionOptions): Promise<void> {
  hideArguments();
  const atTerminal = Boolean(interactive && process.stdin.isTTY && process.stdout.isTTY);
  const inPi = atTerminal && Boolean(findProgram("pi"));
  const reportDir = join(process.cwd(), "reports");
  console.error("Starting a small shop on 127.0.0.1. It will soon break.");
  const drill = await startDrill(name, { reportDir, overlay, onProgress: console.error });
  const keepWork = workKeeper(drill, reportDir);
  // Ahead of the handler that removes the shop.
  process.prependListener("exit", keepWork);
  try {
    const opening = `/incident-alert ${basename(drill.alertFile)} since ${drill.frame.since}`;
    process.exitCode = await runInShop(drill, inPi ? [opening] : [...runArguments(drill), "--no-model"]);
    afterwards?.(drill, inPi);
    if (atTerminal && !inPi) console.error("\nWith `pi` on your PATH, this opens the incident for you to work on.");
  } finally {
    process.off("exit", keepWork);
    keepWork();
    await drill.stop();
  }
  console.error("The shop is stopped, and its files are removed.");
}

async function runInShop({ cwd, env }: Drill, args: string[]): Promise<number> {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env, stdio: "inherit" });
  const end = (): boolean => child.kill();
  process.prependListener("exit", end);
  const [code] = await once(child, "exit");
  process.off("exit", end);
  return code ?? 1;
}

/** Returns a function that saves what the user has added to the shop's folder, such as by `/report mine.md`. */
function workKeeper({ cwd, scope }: Drill, reportDir: string): () => void {
  const ours = new Set(readdirSync(cwd));
  return () => {
    const saved = join(reportDir, basename(scope.dir));
    for (const name of existsSync(cwd) ? readdirSync(cwd).filter((entry) => !ours.has(entry)) : []) {
      try {
        mkdirSync(saved, { recursive: true });
        cpSync(join(cwd, name), join(saved, name), { recursive: true });
        console.error(`Kept ${join(saved, name)}`);
      } catch (error) {
        console.error(`Could not keep ${name}: ${messageOf(error)}`);
      }
    }
  };
}
