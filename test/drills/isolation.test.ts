import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { parse } from "yaml";
import { borrowOverlay, isolatedEnv } from "../../drills/isolation.ts";
import { Scope } from "../../drills/servers/index.ts";
import { run, writeTree } from "../support/sandbox.ts";

let scope: Scope;
beforeEach(() => {
  scope = new Scope();
});
afterEach(() => scope.close());

test("the investigation keeps the way to its model, and no other", () => {
  const agent = writeTree({ "models.json": '{"providers": {"own": {"apiKey": "OWN_GATEWAY_TOKEN"}}}' });
  const bin = writeTree({ kubectl: "#!/bin/sh", ssh: "#!/bin/sh", aws: "#!/bin/sh" });
  const kept = { PI_CODING_AGENT_DIR: agent, TERM: "xterm", OPENAI_API_KEY: "a", OWN_GATEWAY_TOKEN: "b" };
  const dropped = "KUBECONFIG DOCKER_HOST PGPASSWORD SSH_AUTH_SOCK AWS_PROFILE GIT_DIR PI_INCIDENT_OVERLAYS".split(" ");
  const user = { ...kept, ...Object.fromEntries(dropped.map((name) => [name, "x"])), PATH: bin, HOME: agent };
  const env = isolatedEnv(scope, [], user);
  expect(env).toMatchObject({ ...kept, PI_INCIDENT_ISOLATED: "1", HOME: join(scope.dir, "home") });
  expect(dropped.filter((name) => name in env)).toEqual([]);
  expect(readdirSync(env.PATH)).toContain("grep");
  expect(readdirSync(env.PATH).filter((name) => /^(kubectl|ssh|aws|docker|systemctl)$/.test(name))).toEqual([]);
});

test("a package manager's wrapper for pi still knows where it lives", async () => {
  const bin = join(writeTree({ "it's here/pi": '#!/bin/sh\necho "$0" "$1"' }), "it's here");
  const env = isolatedEnv(scope, [], { PATH: bin });
  expect((await run(join(env.PATH, "pi"), ["a b"])).stdout).toBe(`${bin}/pi a b\n`);
});

test("a team's overlay keeps its knowledge and loses its addresses", () => {
  const addresses = "needs: [kubectl]\r\nvariables: {host: prod-1}\r\nprometheus: {url: http://prom.example}\r\n";
  const team = writeTree({
    "overlay.yml": `\ufeffid: acme\r\npromptPreamble: Look at locks.\r\n${addresses}`,
    "skills/locks/SKILL.md": "Locks",
  });
  const copy = borrowOverlay(scope, team);
  expect(parse(readFileSync(join(copy, "overlay.yml"), "utf8"))).toEqual({
    id: "acme",
    promptPreamble: "Look at locks.",
  });
  expect(readFileSync(join(copy, "skills/locks/SKILL.md"), "utf8")).toBe("Locks");
});
