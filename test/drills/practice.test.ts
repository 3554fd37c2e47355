import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { HOSTS, makeHome } from "../support/pi.ts";
import { CLI, lacks } from "../support/sandbox.ts";
import { startTerminal } from "../support/tmux.ts";
import { until } from "../support/wait.ts";

describe.skipIf(lacks("tmux"))("in a terminal", () => {
  test("a drill opens in Pi, keeps the user's report, and then tells the truth", async () => {
    const home = makeHome(HOSTS[1], { packages: [] });
    const terminal = await startTerminal(home, { command: ["node", CLI, "drill", "bad-deploy"], rows: 60 });
    const [, shop] = (await terminal.waitFor("logs are in")).match(/logs are in (\S+)/);
    await terminal.waitFor("[Extensions]");
    await terminal.waitFor("TypeError");
    expect(await terminal.history()).not.toContain("The truth");

    await terminal.submit("/report mine.md");
    await terminal.waitFor(/shop\/mine\.md|Report.* mine\.md/);
    await terminal.submit("/quit");
    await until(terminal.hasExited);

    expect(await terminal.history()).toContain("The truth: bad-deploy in checkout");
    const [kept] = readdirSync(join(home.cwd, "reports"));
    expect(readFileSync(join(home.cwd, "reports", kept, "mine.md"), "utf8")).toContain("checkout");
    expect(existsSync(shop)).toBe(false);
  });
});
