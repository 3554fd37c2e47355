import { spawn } from "node:child_process";
import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { PACKAGE_ROOT } from "../../extension/shared/paths.ts";
import { makeBin, tempDir, writeTree } from "./sandbox.ts";
import { stopLater, until } from "./wait.ts";

const NEW_BIN = join(PACKAGE_ROOT, "test/hosts/node_modules/.bin");

/** For `describe.each(HOSTS)("on $name Pi", (host) => …)`. */
export const HOSTS = [
  { name: "old", pi: join(PACKAGE_ROOT, "node_modules/.bin/pi"), node: process.execPath, lastEvent: "agent_end" },
  { name: "new", pi: join(NEW_BIN, "pi"), node: join(NEW_BIN, "node"), lastEvent: "agent_settled" },
];

/**
 * A user's machine: an offline Pi with `packages` installed and, if given, a model from `startModel`.
 * `programs` join the PATH (`bin` is its one folder); `files` go in the project and `agentFiles` in the agent directory.
 */
export function makeHome(host, options = {}) {
  const { model, packages = [PACKAGE_ROOT], programs = [], files = {}, agentFiles = {} } = options;
  const dir = tempDir();
  const bin = makeBin(programs, host.node);
  symlinkSync(host.pi, join(bin, "pi"));
  const scripted = { baseUrl: model?.url, api: "openai-completions", apiKey: "unused", models: [{ id: "scripted" }] };
  const settings = {
    packages,
    retry: { enabled: false, provider: { maxRetries: 0 } },
    ...(model && { defaultProvider: "scripted", defaultModel: "scripted" }),
    ...options.settings,
  };
  const agentDir = writeTree(
    {
      "settings.json": JSON.stringify(settings),
      ...(model && { "models.json": JSON.stringify({ providers: { scripted } }) }),
      ...agentFiles,
    },
    join(dir, ".pi/agent"),
  );
  const env = {
    HOME: dir,
    PATH: bin,
    TZ: "UTC",
    LANG: "C.UTF-8",
    PI_CODING_AGENT_DIR: agentDir,
    PI_OFFLINE: "1",
    PI_SKIP_VERSION_CHECK: "1",
    PI_TELEMETRY: "0",
    ...options.env,
  };
  return { host, dir, agentDir, bin, cwd: writeTree(files), env };
}

function spawnPi(home, args) {
  const child = spawn(join(home.bin, "pi"), args, { cwd: home.cwd, env: home.env });
  const exited = once(child, "exit").then(([code]) => code);
  child.stdin.on("error", () => {});
  const stop = async () => {
    const force = setTimeout(() => child.kill("SIGKILL"), 5000);
    child.kill();
    await exited;
    clearTimeout(force);
  };
  stopLater(stop);
  return { child, exited, stop };
}

/** Runs `pi -p …args` to its end. */
export async function runPrint(home, args) {
  const { child, exited } = spawnPi(home, ["-p", ...args]);
  child.stdin.end();
  const [code, stdout, stderr] = await Promise.all([exited, text(child.stdout), text(child.stderr)]);
  return { code, stdout, stderr };
}

const DIALOGS = ["select", "input", "confirm", "editor"];

/** Starts `pi --mode rpc …args` and waits until it answers. */
export async function startRpc(home, args = []) {
  const { child, stop } = spawnPi(home, ["--mode", "rpc", ...args]);
  const write = (message) => child.stdin.write(`${JSON.stringify(message)}\n`);
  const events = [];
  const ofType = (type) => events.filter((event) => event.type === type);
  const uiRequests = (...methods) => ofType("extension_ui_request").filter(({ method }) => methods.includes(method));
  let handleDialog = () => undefined;
  let stderr = "";
  let partial = "";
  let closed = false;
  let sent = 0;

  const reply = async (dialog) => {
    const value = await handleDialog(dialog);
    const key = dialog.method === "confirm" ? "confirmed" : "value";
    const answer = value === undefined ? { cancelled: true } : { [key]: value };
    write({ type: "extension_ui_response", id: dialog.id, ...answer });
  };
  child.on("close", () => {
    closed = true;
  });
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  child.stdout.setEncoding("utf8").on("data", (chunk) => {
    const lines = (partial + chunk).split("\n");
    partial = lines.pop();
    for (const event of lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line))) {
      events.push(event);
      if (event.type === "extension_ui_request" && DIALOGS.includes(event.method)) reply(event);
    }
  });

  const rpc = {
    pid: child.pid,
    events,
    stop,
    stderr: () => stderr,
    /** The first event, from index `from` on, that has this type or passes this test. */
    waitFor(wanted, from = 0) {
      const matches = typeof wanted === "string" ? ({ type }) => type === wanted : wanted;
      const explain = () => {
        const last = events.slice(-12).map((event) => JSON.stringify(event).slice(0, 400));
        return [`Pi ${closed ? "exited" : "went quiet"} before ${wanted}`, ...last, stderr].join("\n");
      };
      return until(() => {
        const event = events.slice(from).find(matches);
        if (!event && closed) throw new Error(explain());
        return event;
      }, explain);
    },
    /** Sends any RPC command and gives the response's data. Throws if Pi refuses it. */
    async send(type, fields = {}) {
      const id = `command-${++sent}`;
      write({ id, type, ...fields });
      const response = await rpc.waitFor((event) => event.type === "response" && event.id === id);
      if (!response.success) throw new Error(`Pi refused ${type}: ${response.error}`);
      return response.data;
    },
    /** Returns when a `/command` has finished, or when any other prompt has been accepted. */
    prompt: (message) => rpc.send("prompt", { message }),
    waitForTurnEnd: (from = 0) => rpc.waitFor(home.host.lastEvent, from),
    /** Sends a prompt that starts the model, waits until it has finished, and gives that turn's tool results. */
    async turn(message) {
      const from = events.length;
      await rpc.prompt(message);
      await rpc.waitForTurnEnd(from);
      return rpc.toolResults(from);
    },
    /** In call order, as the model got them: `{ toolName, text, details, isError }`. */
    toolResults: (from = 0) => rpc.messages("toolResult", from),
    /** Finished messages of one role ("assistant", "custom", …), each with its `text`. */
    messages: (role, from = 0) =>
      events
        .slice(from)
        .filter(({ type, message }) => type === "message_end" && message.role === role)
        .map(({ message }) => ({ ...message, text: textOf(message.content) })),
    notifications: () => uiRequests("notify").map(({ message }) => message),
    /** Every dialog so far: `{ method, title, options?, message? }`. */
    dialogs: () => uiRequests(...DIALOGS),
    /** What extension handlers threw. */
    errors: () => ofType("extension_error").map(({ error }) => error),
    /** `handler(dialog)` gives the option, the text or the boolean. Undefined cancels, as does having no handler. */
    onDialog(handler) {
      handleDialog = handler;
    },
    /** Answers the next dialogs in order. A regular expression picks the option that it matches. */
    answer(...answers) {
      rpc.onDialog(({ options }) => {
        const next = answers.shift();
        return next instanceof RegExp ? options?.find((option) => next.test(option)) : next;
      });
    },
  };
  await rpc.send("get_state");
  return rpc;
}

function textOf(content) {
  return typeof content === "string" ? content : content.flatMap((part) => part.text ?? []).join("\n");
}
