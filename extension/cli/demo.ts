import type { Command } from "commander";
import { openSession } from "../../drills/session.ts";

export function define(command: Command): void {
  command
    .option("--no-model", "print the first look and write the report, without opening Pi")
    .addHelpText(
      "after",
      `
Starts a shop on 127.0.0.1, ships a bad deploy and opens the incident: in Pi if
this is a terminal that has it, and otherwise headless. Reports go to ./reports.
It uses none of your overlays, clusters or clouds, and removes the shop at exit.`,
    )
    .action(({ model }: { model: boolean }) => openSession("bad-deploy", { interactive: model }));
}
