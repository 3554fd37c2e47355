#!/usr/bin/env node
import { createJiti } from "jiti";

try {
  const { main } = await createJiti(import.meta.url).import("./main.ts");
  await main(process.argv.slice(2));
} catch (error) {
  if (!/Cannot find (module|package) '[^./]/.test(error?.message)) throw error;
  const root = new URL("../..", import.meta.url).pathname;
  console.error(`pi-incident: ${error.message.split("\n")[0]}. Run \`npm install\` in ${root}.`);
  process.exitCode = 2;
}
