import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { quote } from "shell-quote";
import { findProgram } from "../extension/shared/paths.ts";
import { DAY } from "../extension/time/format.ts";
import type { Scope } from "./servers/index.ts";

const HISTORY = [
  { daysAgo: 23, file: "server.mjs", subject: "Take orders over HTTP" },
  { daysAgo: 16, file: "pricing.mjs", subject: "Add tax to the cart's total" },
  { daysAgo: 9, file: "config.json", subject: "Move the limits into a config file" },
];

export interface Change {
  subject: string;
  file: string;
  from: string | RegExp;
  to: string;
}

/** Checkout's code. The service runs whatever stands in this folder, so a change to it is a deploy. */
export class Repo {
  readonly dir: string;
  readonly hasGit: boolean;
  private readonly scope: Scope;

  constructor(scope: Scope, dir: string) {
    this.scope = scope;
    this.dir = dir;
    this.hasGit = Boolean(findProgram("git", scope.programPath));
  }

  async create(): Promise<void> {
    if (!this.hasGit) return;
    await this.git(["init", "--quiet"]);
    await this.git(["config", "user.name", "Checkout team"]);
    await this.git(["config", "user.email", "checkout@shop.example"]);
    for (const { daysAgo, file, subject } of HISTORY) {
      await this.git(["add", file]);
      await this.git(["commit", "--quiet", "-m", subject], Date.now() - daysAgo * DAY);
    }
  }

  /** Ships the change as the next release, and returns the shell command that takes it back. */
  async deploy({ subject, file, from, to }: Change): Promise<string> {
    const previous = this.hasGit ? undefined : this.scope.folder("previous-release");
    if (previous) cpSync(this.dir, previous, { recursive: true });
    this.edit(file, (text) => text.replace(from, to));
    this.edit("config.json", (text) => text.replace(/(?<="release": )\d+/, (release) => `${Number(release) + 1}`));
    if (previous) return quote(["cp", "-R", `${previous}/.`, this.dir]);
    await this.git(["commit", "--quiet", "--all", "-m", subject]);
    return quote(["git", "-C", this.dir, "revert", "--no-edit", "HEAD"]);
  }

  /** The shell command that sets a key of config.json. */
  setCommand(key: string, value: number | boolean): string {
    const script = `s/"${key}": [a-z0-9]*/"${key}": ${value}/`;
    return quote(["sed", "-i.bak", script, join(this.dir, "config.json")]);
  }

  private edit(file: string, change: (text: string) => string): void {
    const path = join(this.dir, file);
    writeFileSync(path, change(readFileSync(path, "utf8")));
  }

  private git(args: string[], at = Date.now()): Promise<string> {
    const date = new Date(at).toISOString();
    const env = { GIT_CONFIG_NOSYSTEM: "1", GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
    return this.scope.run("git", args, { cwd: this.dir, env });
  }
}
