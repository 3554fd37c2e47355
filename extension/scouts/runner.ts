import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { UserError } from "../shared/errors.ts";
import { findProgram, PACKAGE_ROOT } from "../shared/paths.ts";
import { runProgram } from "../shared/process.ts";
import { firstLine } from "../shared/text.ts";

const SUPERVISOR = join(PACKAGE_ROOT, "extension/scouts/supervisor.mjs");
const CONNECT_MILLISECONDS = 20_000;

export type Runner = "process" | "tmux";

export interface Launch {
  program: string;
  args: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  input: string;
}

export interface Listener {
  /** What it returns is shown in the child's pane. */
  onStdout(line: string): string | undefined;
  onStderr(line: string): void;
}

export function checkRunner(runner: Runner): void {
  if (runner === "tmux" && !(process.env.TMUX && findProgram("tmux"))) {
    throw new UserError(
      "An overlay sets `scouts: {runner: tmux}`, but Pi is not running inside tmux. " +
        "Start Pi in tmux, or set `runner: process`.",
    );
  }
}

async function startSupervisor(runner: Runner, socket: string, cwd: string): Promise<void> {
  // Pi may be a single binary, and then `execPath` is no Node.
  const node = basename(process.execPath).startsWith("node") ? process.execPath : (findProgram("node") ?? "node");
  if (runner === "process") {
    await once(spawn(node, [SUPERVISOR, socket], { detached: true, stdio: "ignore" }), "spawn");
    return;
  }
  const beside = process.env.TMUX_PANE ? ["-t", process.env.TMUX_PANE] : [];
  const tmux = (...args: string[]) => runProgram("tmux", args, { cwd, timeoutSeconds: 10 });
  const command = ["-d", "-P", "-F", "#{pane_id}", node, SUPERVISOR, socket];
  const split = await tmux("split-window", ...beside, "-l", "8", ...command);
  // When the window has no room for another pane, the scout gets a window of its own.
  const opened = split.exitCode === 0 ? split : await tmux("new-window", "-n", "scout", ...command);
  if (opened.exitCode !== 0) throw new UserError(`tmux could not open a pane: ${firstLine(opened.output)}`);
  await tmux("set-option", "-p", "-t", opened.output.trim(), "remain-on-exit", "off");
}

/** Runs a program under the supervisor until it ends or `signal` stops it. Gives its exit code, or null. */
export async function supervise(
  runner: Runner,
  launch: Launch,
  listener: Listener,
  signal: AbortSignal,
): Promise<number | null> {
  checkRunner(runner);
  const dir = mkdtempSync(join(tmpdir(), "pi-scout-"));
  const server = createServer().listen(join(dir, "s"));
  let channel: Socket;
  try {
    const connected = once(server, "connection", { signal: AbortSignal.timeout(CONNECT_MILLISECONDS) });
    [[channel]] = await Promise.all([connected, startSupervisor(runner, join(dir, "s"), launch.cwd)]);
  } finally {
    server.close();
    rmSync(dir, { recursive: true, force: true });
  }

  const send = (message: object): unknown => channel.writable && channel.write(`${JSON.stringify(message)}\n`);
  const stop = (): unknown => send({ stop: true });
  let exitCode: number | null = null;
  send(signal.aborted ? { stop: true } : { start: launch });
  signal.addEventListener("abort", stop);
  createInterface({ input: channel })
    .on("error", () => {})
    .on("line", (line) => {
      // The last line is torn if the supervisor was killed.
      const message = line.endsWith("}") ? parseObject(line) : undefined;
      const show = typeof message?.stdout === "string" && listener.onStdout(message.stdout);
      if (show) send({ show });
      if (typeof message?.stderr === "string") listener.onStderr(message.stderr);
      if (typeof message?.exitCode === "number") exitCode = message.exitCode;
    });
  await new Promise((closed) => channel.on("close", closed));
  signal.removeEventListener("abort", stop);
  return exitCode;
}

export function parseObject(line: string): Record<string, unknown> | undefined {
  try {
    const value = JSON.parse(line);
    return typeof value === "object" && value ? value : undefined;
  } catch {
    return undefined;
  }
}
