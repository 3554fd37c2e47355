import { type ChildProcess, spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../extension/shared/errors.ts";
import { fileError } from "../../extension/shared/files.ts";
import { PACKAGE_ROOT } from "../../extension/shared/paths.ts";
import { locate, searchPath } from "./programs.ts";

const READY_SECONDS = 60;
const EXIT_WAIT_MS = 5000;

export interface StartOptions {
  /** Polled until it is true. The start fails, with the end of the log, if the program ends first. */
  ready?: () => boolean | Promise<boolean>;
  /** Where stdout and stderr are appended; a new file in the scope by default. */
  log?: string;
  cwd?: string;
  /** Added to a bare environment: nothing of the caller's is inherited. */
  env?: NodeJS.ProcessEnv;
  user?: { uid: number; gid: number };
  stopSignal?: NodeJS.Signals;
}

export interface Started {
  pid: number;
  log: string;
  /** Settles with `exit N` or the signal's name. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

/** A temporary folder and the processes that run in it. All go on `close`, and when this process ends in any way. */
export class Scope {
  readonly dir: string;
  readonly programPath: string | undefined;
  private readonly keeper: ChildProcess;
  private readonly closed: Promise<void>;
  private readonly listeners = new Map<number, (news: { pid?: number; ended?: string }) => void>();
  private lastId = 0;
  private keeperSpoke = false;

  /** Programs are looked for on `path` (PATH by default), then in the system's folders. */
  constructor({ path }: { path?: string } = {}) {
    this.programPath = path;
    try {
      this.dir = realpathSync(mkdtempSync(join(tmpdir(), "shop-")));
    } catch (error) {
      throw fileError("write", tmpdir(), error);
    }
    this.keeper = spawn(process.execPath, [join(PACKAGE_ROOT, "drills/servers/keeper.mjs")], {
      cwd: "/",
      env: { SCOPE_DIR: this.dir },
      detached: true,
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    this.keeper.on("message", (news: { id: number; pid?: number }) => {
      this.keeperSpoke = true;
      this.listeners.get(news.id)?.(news);
    });
    this.closed = new Promise((resolve) => this.keeper.on("exit", () => resolve()));
    process.on("exit", this.closeNow);
  }

  /** A path in the scope, whose parent folder exists. */
  path(...parts: string[]): string {
    const path = join(this.dir, ...parts);
    mkdirSync(dirname(path), { recursive: true });
    return path;
  }

  /** A new folder: `name`, or `name-2` and so on if that is taken. */
  folder(name: string): string {
    for (let copy = 1; ; copy++) {
      const path = this.path(copy === 1 ? name : `${name}-${copy}`);
      if (mkdirSync(path, { recursive: true })) return path;
    }
  }

  write(name: string, content: string): string {
    const path = this.path(name);
    writeFileSync(path, content);
    return path;
  }

  find(name: string): string | undefined {
    return locate(name, this.programPath);
  }

  async start(name: string, args: string[], options: StartOptions = {}): Promise<Started> {
    const program = this.find(name);
    if (!program) throw new UserError(`${name} is not installed.`);
    const id = ++this.lastId;
    const { ready, cwd = this.dir, user, stopSignal = "SIGTERM" } = options;
    const log = options.log ?? this.path("output", `${basename(name)}-${id}.log`);
    const env = { PATH: searchPath(this.programPath), HOME: this.dir, LC_ALL: "C", TZ: "UTC", ...options.env };

    const state: { pid?: number; ended?: string } = {};
    const ended = new Promise<string>((resolve) => {
      this.listeners.set(id, (news) => Object.assign(state, news).ended && resolve(state.ended ?? ""));
      this.closed.then(() => this.listeners.get(id)?.({ ended: state.ended ?? "its scope was closed" }));
    });
    this.send({ id, program, args, log, stopSignal, options: { cwd, env, ...user } });
    const stop = async (): Promise<void> => {
      this.send({ id, stop: true });
      await ended;
    };

    const deadline = Date.now() + READY_SECONDS * 1000;
    while (!state.pid || (ready && !(await ready()))) {
      if (state.ended) throw failure(`${name} ended before it was ready (${state.ended})`, log);
      if (Date.now() > deadline) throw failure(`${name} was not ready after ${READY_SECONDS} s`, log);
      await sleep(state.pid ? 25 : 2);
    }
    return { pid: state.pid, log, ended, stop };
  }

  /** Runs a program to its end and returns what it printed. Throws unless it exits 0. */
  async run(name: string, args: string[], options: Omit<StartOptions, "ready" | "log"> = {}): Promise<string> {
    const { ended, log } = await this.start(name, args, options);
    if ((await ended) !== "exit 0") throw failure(`${name} failed (${await ended})`, log);
    return readFileSync(log, "utf8");
  }

  async close(): Promise<void> {
    if (this.keeper.connected) this.keeper.disconnect();
    await this.closed;
    process.off("exit", this.closeNow);
  }

  private send(message: object): void {
    if (this.keeper.connected) this.keeper.send(message, () => {});
  }

  /** The keeper would notice our exit anyway; waiting for it means that all is gone when the prompt returns. */
  private readonly closeNow = (): void => {
    this.keeper.kill();
    // A keeper that has not yet spoken may die of the signal before it can clean up.
    if (!this.keeperSpoke) rmSync(this.dir, { recursive: true, force: true });
    const deadline = Date.now() + EXIT_WAIT_MS;
    const nap = new Int32Array(new SharedArrayBuffer(4));
    while (existsSync(this.dir) && Date.now() < deadline) Atomics.wait(nap, 0, 0, 10);
  };
}

function failure(what: string, log: string): UserError {
  const tail = existsSync(log) ? readFileSync(log, "utf8").trimEnd().split("\n").slice(-8).join("\n") : "";
  return new UserError(tail ? `${what}:\n${tail}` : `${what}.`);
}
