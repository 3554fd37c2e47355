// Writes the JSON Schemas that editors use: `npx jiti scripts/schemas.ts`. A test keeps them current.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SCHEMAS } from "../extension/authoring/schemas.ts";
import { PACKAGE_ROOT } from "../extension/shared/paths.ts";

mkdirSync(join(PACKAGE_ROOT, "schemas"), { recursive: true });
for (const [name, schema] of Object.entries(SCHEMAS)) {
  writeFileSync(join(PACKAGE_ROOT, "schemas", `${name}.schema.json`), `${JSON.stringify(schema, null, 2)}\n`);
}
