import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { copyPackage } from "../support/package.ts";
import { HOSTS, makeHome } from "../support/pi.ts";
import { run } from "../support/sandbox.ts";

describe("in the copy that `pi install` makes", () => {
  const installed = {};
  beforeAll(() => {
    installed.cli = join(copyPackage(), "extension/cli/bin.mjs");
  });

  it.each(HOSTS)("the CLI borrows TypeBox from $name Pi", async (host) => {
    const { env } = makeHome(host, { packages: [] });
    const { stdout, stderr } = await run(host.node, [installed.cli, "guard", "ls"], { env });
    expect(stdout, stderr).toMatch(/verdict +allow/);
  });

  it("with no Pi on PATH it says what to install", async () => {
    const { code, stderr } = await run(process.execPath, [installed.cli, "guard", "ls"]);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/typebox.*npm install/)]);
  });
});
