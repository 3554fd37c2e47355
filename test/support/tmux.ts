import { execFile } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { machineProgram, writeTree } from "./sandbox.ts";
import { stopLater, until } from "./wait.ts";

const CONFIG = "set -g status off\nset -g remain-on-exit on\nset -g extended-keys on\nset -g history-limit 10000\n";
/** An Esc followed at once by another key would be read as Alt and that key. */
const AFTER_ESCAPE_MS = 150;

/** tmux takes a final semicolon for the end of its command. */
const literal = (text) => text.replace(/;$/, "\\;");

/**
 * Runs `pi …args` in a real terminal and waits until it takes prompts. With `command` (a program and its arguments)
 * it runs that instead, and does not wait. Use under `describe.skipIf(lacks("tmux"))`.
 */
export async function startTerminal(home, { args = [], command, columns = 80, rows = 40 } = {}) {
  const dir = writeTree({ "tmux.conf": CONFIG });
  const tmux = async (...words) => {
    const server = ["-u", "-S", join(dir, "socket"), "-f", join(dir, "tmux.conf")];
    return (await promisify(execFile)(machineProgram("tmux"), [...server, ...words], { env: home.env })).stdout;
  };
  const capture = async (...flags) => (await tmux("capture-pane", "-p", ...flags)).trimEnd();
  const size = (width, height) => ["-x", `${width}`, "-y", `${height}`];
  await tmux("new-session", "-d", ...size(columns, rows), "-c", home.cwd, "env", ...(command ?? ["pi", ...args]));
  const pid = Number(await tmux("display-message", "-p", "#{pane_pid}"));
  const hasExited = async () => (await tmux("display-message", "-p", "#{pane_dead}")).trim() === "1";
  stopLater(async () => {
    if (!(await hasExited())) process.kill(pid);
    for (let tries = 0; tries < 100 && !(await hasExited()); tries++) await sleep(30);
    await tmux("kill-server");
  });

  const waitUntil = (shown, all) =>
    until(
      async () => {
        const screen = await capture();
        const has = (wanted) => (typeof wanted === "string" ? screen.includes(wanted) : wanted.test(screen));
        return all.every((wanted) => has(wanted) === shown) && screen;
      },
      async () => `The screen ${shown ? "never showed" : "still shows"} ${all.join(" with ")}:\n${await capture()}`,
    );
  const terminal = {
    pid,
    tmux,
    hasExited,
    screen: () => capture(),
    /** The screen and all that has scrolled off it. */
    history: () => capture("-S", "-"),
    /**
     * Each gives the screen once all the texts or regular expressions are, or are no longer, on it. It may be half
     * painted, so name everything that must be there.
     */
    waitFor: (...all) => waitUntil(true, all),
    waitForGone: (...all) => waitUntil(false, all),
    type: (text) => tmux("send-keys", "-l", "--", literal(text)),
    async paste(text) {
      await tmux("set-buffer", "--", literal(text));
      await tmux("paste-buffer", "-p");
    },
    /** Keys by their tmux names: Enter, Escape, Tab, BTab, Up, Down, Left, Right, BSpace, C-o, … */
    async press(...keys) {
      for (const key of keys) {
        await tmux("send-keys", key);
        if (key === "Escape") await sleep(AFTER_ESCAPE_MS);
      }
    },
    /** Types a line and sends it. It goes as a paste, which opens no completion menu to take the Enter. */
    async submit(text) {
      await terminal.paste(text);
      await terminal.press("Enter");
    },
    resize: (width, height = rows) => tmux("resize-window", ...size(width, height)),
  };
  // Pi lists what it loaded once the extensions have started.
  if (!command) await terminal.waitFor("[Extensions]");
  return terminal;
}
