#!/usr/bin/env node
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { createJiti } from "jiti";

/** `pi install` leaves TypeBox out, since Pi supplies it. So where it is missing, the CLI borrows Pi's too. */
function borrowedTypeBox() {
  const folders = createRequire(import.meta.url).resolve.paths("typebox");
  if (folders.some((folder) => existsSync(join(folder, "typebox")))) return {};
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "pi"));
  try {
    // Kept for our own children, as a drill puts a wrapper on their PATH.
    process.env.PI_INCIDENT_HOST ??= realpathSync(onPath.find(existsSync));
    const { resolve } = createRequire(process.env.PI_INCIDENT_HOST);
    return { alias: { "typebox/value": resolve("typebox/value"), typebox: resolve("typebox") } };
  } catch {
    // With no Pi to borrow from, the import that needs it says what to do.
    return {};
  }
}

try {
  const { main } = await createJiti(import.meta.url, borrowedTypeBox()).import("./main.ts");
  await main(process.argv.slice(2));
} catch (error) {
  if (!/Cannot find (module|package) '[^./]/.test(error?.message)) throw error;
  const root = new URL("../..", import.meta.url).pathname;
  console.error(`pi-incident: ${error.message.split("\n")[0]}. Run \`npm install\` in ${root}.`);
  process.exitCode = 2;
}
