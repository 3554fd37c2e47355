import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { reportWith } from "../report/support.ts";
import { cli } from "../support/sandbox.ts";

it("exits 0 for a true report, 1 for an edited quote, and 2 for a file that is no report", async () => {
  const { path, text } = await reportWith();
  expect(await cli(["verify", path])).toMatchObject({ code: 0, stdout: expect.stringContaining("0 failed") });

  writeFileSync(path, text.replace("20 -> 2", "20 -> 1"));
  const failure = 'FAILED in Summary: [E2 "pool size 20 -> 1"]\n  these words are not in E2\n';
  expect(await cli(["verify", path])).toMatchObject({ code: 1, stdout: expect.stringContaining(failure) });

  writeFileSync(path, "# Notes\n");
  expect(await cli(["verify", path])).toMatchObject({ code: 2, stderr: expect.stringContaining("names no case") });
});
