// The parent of every process in a scope. It lives apart from its owner, so that it can still end them all and
// remove their folder when the owner is killed outright.
import { spawn } from "node:child_process";
import { closeSync, openSync, rmSync } from "node:fs";

process.title = "shop-keeper";

const GRACE_MS = 2000;
const dir = process.env.SCOPE_DIR;
const running = new Map();
let closing = false;

const tell = (message) => process.connected && process.send(message, () => {});

function signalGroup(pid, signal) {
  try {
    process.kill(-pid, signal);
  } catch {
    // The group has already ended.
  }
}

function start({ id, program, args, log, stopSignal, options }) {
  const output = openSync(log, "a");
  try {
    const child = spawn(program, args, { ...options, detached: true, stdio: ["ignore", output, output] });
    child.on("error", (error) => tell({ id, ended: error.message }));
    if (!child.pid) return;
    running.set(id, { pid: child.pid, stopSignal });
    tell({ id, pid: child.pid });
    child.on("exit", (code, signal) => {
      signalGroup(child.pid, "SIGKILL");
      running.delete(id);
      tell({ id, ended: signal ?? `exit ${code}` });
      finishIfDone();
    });
  } finally {
    closeSync(output);
  }
}

function stop(id) {
  const child = running.get(id);
  if (!child) return;
  signalGroup(child.pid, child.stopSignal);
  setTimeout(() => running.has(id) && signalGroup(child.pid, "SIGKILL"), GRACE_MS);
}

function close() {
  closing = true;
  for (const id of running.keys()) stop(id);
  finishIfDone();
}

function finishIfDone() {
  if (!closing || running.size > 0) return;
  rmSync(dir, { recursive: true, force: true, maxRetries: 5 });
  process.exit();
}

process.on("message", (message) => {
  try {
    if (message.stop) stop(message.id);
    else if (!closing) start(message);
  } catch (error) {
    tell({ id: message.id, ended: error.message });
  }
});
for (const event of ["disconnect", "SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, close);
if (!process.connected) close();
