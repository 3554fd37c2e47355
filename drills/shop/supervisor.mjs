// Keeps a service running within a memory limit, as a container runtime would.
import { fork } from "node:child_process";
import { openSync } from "node:fs";
import { settings } from "./lib/service.mjs";

const RESTART_DELAY_MS = 1000;
const { name, script, log: serviceLog, memoryLimitMb } = settings.supervise;
const output = openSync(serviceLog, "a");
const log = (level, message) => console.log(`${new Date().toISOString()} ${level} ${message}`);

function start(restarts) {
  const child = fork(script, { stdio: ["ignore", output, output, "ipc"] });
  log("INFO", `started ${name}, pid ${child.pid}, restart count ${restarts}`);
  child.on("message", ({ rss }) => {
    const usedMb = Math.round(rss / 2 ** 20);
    if (usedMb <= memoryLimitMb || child.killed) return;
    log("ERROR", `${name} is out of memory, killing pid ${child.pid}: rss ${usedMb} MB, limit ${memoryLimitMb} MB`);
    child.kill("SIGKILL");
  });
  child.on("exit", (code, signal) => {
    log("WARN", `${name} exited with ${signal ?? `status ${code}`}`);
    setTimeout(start, RESTART_DELAY_MS, restarts + 1);
  });
}

start(0);
