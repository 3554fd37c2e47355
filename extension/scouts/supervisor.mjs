// Runs one child Pi for the process at the other end of a socket, in the background or in a tmux pane.
// The child ends when that socket or the pane closes, so it cannot outlive a parent that was killed.
// Its environment comes over the socket too, which keeps API keys off command lines and off the disk.
import { spawn } from "node:child_process";
import { connect } from "node:net";
import { createInterface } from "node:readline";

const KILL_GRACE_MS = 3000;
const parent = connect(process.argv[2]);
const send = (message) => parent.writable && parent.write(`${JSON.stringify(message)}\n`);
let child;

function signal(name) {
  try {
    process.kill(-child.pid, name);
  } catch {
    // It has already ended.
  }
}

function stop() {
  if (!child) process.exit();
  // Pi stops the commands that it started when it gets SIGTERM.
  signal("SIGTERM");
  setTimeout(() => {
    signal("SIGKILL");
    process.exit();
  }, KILL_GRACE_MS);
}

function start({ program, args, cwd, env, input }) {
  child = spawn(program, args, { cwd, env, detached: true });
  child.stdin.on("error", () => {});
  child.stdin.end(input);
  createInterface({ input: child.stdout }).on("line", (stdout) => send({ stdout }));
  createInterface({ input: child.stderr }).on("line", (stderr) => send({ stderr }));
  child.on("error", (error) => send({ stderr: `Cannot start ${program}: ${error.message}` }));
  child.on("close", (exitCode) => {
    signal("SIGKILL");
    if (!send({ exitCode }) && !parent.writable) process.exit();
    parent.end(() => process.exit());
  });
}

createInterface({ input: parent })
  .on("line", (line) => {
    const message = JSON.parse(line);
    if (message.start) start(message.start);
    if (message.show) console.log(message.show);
    if (message.stop) stop();
  })
  .on("error", () => {});
parent.on("error", () => {}).on("close", stop);
process.stdout.on("error", () => {});
for (const name of ["SIGHUP", "SIGINT", "SIGTERM"]) process.on(name, stop);
