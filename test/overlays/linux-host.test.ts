import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, test } from "vitest";
import { lacks, writeTree } from "../support/sandbox.ts";
import { stopLater, until } from "../support/wait.ts";
import { finding, HIGH, LOW, MEDIUM, printing, QUIET, stack } from "./look.ts";

const EXPECTED = {
  "host-load": /load [\d. ]+ on \d+ cores/,
  "host-memory": /\d+ of [1-9]\d+ MiB available \(\d+%\)/,
  "host-disks": /every local file system|% of (space|inodes) used/,
  "host-processes": /largest: .+ \(pid \d+\): [1-9]\d* MiB/,
  "host-sockets": /\d+ listening/,
  "host-limits": /process ids: [1-9]\d* in use/,
  "host-config": /^$|UTC \/etc\//,
};

describe.skipIf(lacks("ss"))("this machine", () => {
  // Like the real one, it hands its last argument to a shell.
  const ssh = '#!/bin/sh\nfor last; do :; done\nexec sh -c "$last"\n';

  test.each([
    ["directly", {}],
    ["through a second shell, as ssh does", { standIns: { ssh }, variables: { host: "web-1" } }],
  ])("is read %s", async (_, options) => {
    const overlay = await stack("linux-host", { programs: ["ss"], ...options });
    const seen = await overlay.look();
    for (const [id, shape] of Object.entries(EXPECTED)) {
      expect(seen[id], id).toMatchObject({ status: "ok", excerpt: expect.stringMatching(shape) });
    }
    expect(seen["systemd-unit"].status).toBe("not installed");
    expect(await overlay.connectors()).toMatchObject([{ status: "ok" }, { status: "not installed" }]);
  });

  test("a server that has stopped accepting", async () => {
    const listen =
      "const s = net.createServer().listen({ port: 0, host: '127.0.0.1', backlog: 1 }, () => console.log(s.address().port))";
    const server = spawn(process.execPath, ["-e", listen]);
    stopLater(() => void server.kill("SIGKILL"));
    const port = Number(`${(await once(server.stdout, "data"))[0]}`);
    server.kill("SIGSTOP");
    const overlay = await stack("linux-host", { programs: ["ss"] });
    await until(async () => (await overlay.look("host-processes")).excerpt.includes("stopped by a signal"));
    await Promise.all(
      [1, 2].map(() =>
        once(
          connect(port, "127.0.0.1").on("error", () => {}),
          "connect",
        ),
      ),
    );
    const sockets = await overlay.look("host-sockets");
    expect(sockets.score).toBe(HIGH);
    expect(sockets.excerpt).toContain(`accept queue full on 127.0.0.1:${port}`);
  });
});

test("application logs are found by glob and digested together", async () => {
  const line = (secondsAgo, text) => `${new Date(Date.now() - secondsAgo * 1000).toISOString()} ${text}\n`;
  const steady = Array.from({ length: 120 }, (_, step) => line(1200 - step * 10, `INFO served order ${step}`));
  const dir = writeTree({ "edge.log": steady.join(""), "checkout.log": line(30, "ERROR pool is exhausted").repeat(9) });
  const overlay = await stack("log-files", { since: Date.now() - 300_000, variables: { logFiles: [`${dir}/*.log`] } });
  expect((await overlay.look("application-logs")).headline).toContain("pool is exhausted");
});

describe("faults that a test cannot cause, from stand-ins", () => {
  const df = (row) => `Filesystem Type 1024-blocks Used Available Capacity Mounted on\n${row}\n`;
  const memory = (available) => `MemTotal: 8000000 kB\nMemAvailable: ${available} kB\nSwapTotal: 0 kB\noom_kill 0\n`;
  const unit = (rest) => `LoadState=loaded\nActiveState=active\nSubState=running\n${rest}\n`;

  test.each([
    ["host-disks", "df", df("/dev/vda ext4 9000000 9000000 0 100% /var"), finding(HIGH, /\/var: 100% of space/)],
    ["host-disks", "df", df("/dev/vda ext4 9000000000 8910000000 90000000 99% /data"), finding(MEDIUM, /nearly full/)],
    ["host-disks", "df", df("/dev/loop0 squashfs 90 90 0 100% /snap/a\n/dev/vda ext4 90 9 81 10% /"), QUIET],
    [
      "host-disks",
      "df",
      "Filesystem Type Inodes IUsed IFree IUse% Mounted on\n/dev/vda ext4 65536 65536 0 100% /var\n",
      finding(HIGH, /100% of inodes/),
    ],
    ["host-memory", "grep", memory(80_000), finding(HIGH, /out of memory: 78 of 7812 MiB/)],
    ["host-memory", "grep", memory(4_000_000), QUIET],
    ["host-memory", "grep", "", { status: "skipped" }],
    [
      "host-load",
      "grep",
      "/proc/loadavg:9.00 4.00 1.00 9/300 77\n/proc/stat:cpu0 1\n/proc/stat:cpu1 1\n",
      finding(LOW, /4.5 a core/),
    ],
    [
      "host-load",
      "grep",
      "/proc/stat:cpu0 1\n/proc/pressure/io:some avg10=80.00 avg60=61.20 avg300=20.00 total=1\n",
      finding(MEDIUM, /on io for 61%/),
    ],
    [
      "host-limits",
      "grep",
      "/proc/sys/net/netfilter/nf_conntrack_count:65536\n/proc/sys/net/netfilter/nf_conntrack_max:65536\n",
      finding(HIGH, /conntrack/),
    ],
    ["systemd-unit", "systemctl", unit("Result=success\nNRestarts=0"), QUIET],
    ["systemd-unit", "systemctl", unit("Result=success\nNRestarts=7"), finding(MEDIUM, /NRestarts=7/)],
    ["systemd-unit", "systemctl", unit("Result=oom-kill"), finding(HIGH, /killed for memory/)],
    ["systemd-unit", "systemctl", "LoadState=not-found\nActiveState=inactive\n", { status: "skipped" }],
    ["systemd-failed", "systemctl", "a.service loaded activating auto-restart A\n", finding(MEDIUM, /a.service/)],
    ["service-journal", "journalctl", "-- No entries --\n", { status: "skipped" }],
    [
      "kernel-log",
      "journalctl",
      `${new Date().toISOString()} web-1 kernel: Out of memory: Killed process 4242 (node)\n`,
      { status: "ok", excerpt: expect.stringContaining("Out of memory") },
    ],
  ])("%s, case %#", async (id, program, output, expected) => {
    const overlay = await stack("linux-host", {
      since: Date.now() - 3_600_000,
      standIns: { [program]: printing(output) },
    });
    expect(await overlay.look(id)).toMatchObject(expected);
  });
});
