// Every test file gets its own HOME and a PATH of harmless programs, so that nothing reaches a real cluster or cloud.
import { afterAll } from "vitest";
import { makeBin, removeTempDirs, tempDir } from "./sandbox.ts";

const kept = /^(CI|LANG|TMPDIR|NODE_ENV|VITEST.*|PI_INCIDENT_TEST_.*)$/;
process.env.PI_INCIDENT_TEST_PATH ??= process.env.PATH;
for (const name of Object.keys(process.env)) if (!kept.test(name)) delete process.env[name];
Object.assign(process.env, { HOME: tempDir(), PATH: makeBin(), TZ: "UTC" });
afterAll(removeTempDirs);
