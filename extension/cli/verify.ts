import type { Command } from "commander";
import { verifyReport } from "../report/verify.ts";
import { count, oneLine } from "../shared/text.ts";

export function define(command: Command): void {
  command
    .argument("<report>", "a report, as .md or .html")
    .addHelpText("after", "\nExit 0: all holds. 1: something fails. 2: the report or its case cannot be read.")
    .action((path: string) => {
      const { caseId, verified, exhibits, failures } = verifyReport(path);
      for (const { section, written, why, isMarked } of failures) {
        console.log(`FAILED in ${section}: ${oneLine(written)}\n  ${why}${isMarked ? " (the report says so)" : ""}`);
      }
      console.log(`Case ${caseId}`);
      console.log(
        `${count(verified, "reference")} and ${count(exhibits, "evidence item")} verified; ${failures.length} failed.`,
      );
      if (failures.length) process.exitCode = 1;
    });
}
