import { copyFileSync, readdirSync, statSync, truncateSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stringify } from "yaml";
import { UserError } from "../extension/shared/errors.ts";
import { suggest } from "../extension/shared/nearest.ts";
import { isoUtc } from "../extension/time/format.ts";
import { alertOf, overlayOf, PAGE } from "./briefing.ts";
import type { Fault } from "./fault.ts";
import { FAULTS } from "./faults/index.ts";
import { borrowOverlay, isolatedEnv } from "./isolation.ts";
import { Scope } from "./servers/index.ts";
import { locate } from "./servers/programs.ts";
import { PARTS, Shop } from "./shop.ts";
import { Traffic } from "./traffic.ts";

const BASELINE_SECONDS = 8;
const FAULT_SECONDS = 7;
const MAX_EXTRA_SECONDS = 30;
const MAX_LOG_BYTES = 20_000_000;

export interface DrillOptions {
  /** The user's environment, of which the investigation keeps a little; this process's by default. */
  env?: NodeJS.ProcessEnv;
  /** Where reports go by default; without it they go when the shop does. */
  reportDir?: string;
  /** A team's overlay, to load under the drill's own. */
  overlay?: string;
  onProgress?: (line: string) => void;
}

/** A broken shop that is still running. */
export interface Drill {
  fault: Fault;
  scope: Scope;
  /** The whole environment, and the folder, in which to investigate. */
  env: Record<string, string>;
  cwd: string;
  frame: { template: string; service: string; since: string };
  alertFile: string;
  url: string;
  /** A shell command that makes the shop recover. */
  mitigation: string;
  /** How the orders that ended since `time` went. */
  ordersSince: Traffic["ordersSince"];
  stop(): Promise<void>;
}

/** Throws if there is no such drill, or this machine lacks what it needs. */
export function runnableFault(name: string): Fault {
  const fault = FAULTS.get(name);
  if (!fault) throw new UserError(`There is no drill "${name}". ${suggest(name, [...FAULTS.keys()])}`);
  const { missing } = needsOf(fault);
  if (missing.length) throw new UserError(`${name} needs more than is installed: apt install ${missing.join(" ")}`);
  return fault;
}

/** The apt packages that a drill needs, and those of them that this machine lacks. */
export function needsOf({ parts }: Fault): { needs: string[]; missing: string[] } {
  const packages = parts.map((part) => PARTS[part]).filter(({ apt }) => apt);
  const missing = packages.filter(({ servers, clients }) => ![...servers, ...clients].every((name) => locate(name)));
  return { needs: packages.map(({ apt }) => apt), missing: missing.map(({ apt }) => apt) };
}

export async function startDrill(name: string, options: DrillOptions = {}): Promise<Drill> {
  const { env = process.env, onProgress = () => {} } = options;
  const fault = runnableFault(name);
  const scope = new Scope({ path: env.PATH });
  const stoppers: (() => void)[] = [];
  const stop = async (): Promise<void> => {
    for (const stopper of stoppers) stopper();
    await scope.close();
  };
  try {
    const shop = new Shop(scope);
    await shop.open(fault.parts);
    if (!shop.repo.hasGit) onProgress("git is not installed, so the shop has no history of its deploys.");
    const traffic = new Traffic(shop.url);
    const rotation = setInterval(rotateLogs, 60_000, join(shop.dir, "logs"));
    stoppers.push(
      () => traffic.stop(),
      () => clearInterval(rotation),
    );
    onProgress(`The shop is open at ${shop.url}, with 20 requests a second.`);
    onProgress(`Its code and logs are in ${shop.dir}`);
    if (fault.parts.includes("prometheus")) await shop.startPrometheus();

    const { since, mitigation } = await breakShop(shop, traffic, fault);
    const { failed, total } = traffic.ordersSince(since);
    const summary = `${failed} of ${total} orders have failed since ${isoUtc(since)}`;
    onProgress(`${PAGE.alertname}: ${summary}.`);
    return {
      fault,
      scope,
      env: { ...isolatedEnv(scope, toolsOf(shop, fault), env), PI_INCIDENT_OVERLAYS: writeOverlays(shop, options) },
      cwd: shop.dir,
      frame: { template: PAGE.template, service: PAGE.service, since: isoUtc(since) },
      alertFile: scope.write("shop/alert.json", `${JSON.stringify(alertOf(shop, summary, Date.now()), null, 2)}\n`),
      url: shop.url,
      mitigation,
      ordersSince: (time) => traffic.ordersSince(time),
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** A healthy baseline, then the herring, then the fault, and time for it to show. */
async function breakShop(shop: Shop, traffic: Traffic, fault: Fault): Promise<{ since: number; mitigation: string }> {
  const until = (time: number): Promise<void> => sleep(Math.max(time - Date.now(), 0));
  const since = (Math.round(Date.now() / 1000) + BASELINE_SECONDS) * 1000;
  await fault.prepare?.(shop, since + 1000);
  await until(since + 100);
  await fault.herring.start(shop, traffic);
  await until(since + 1000);
  const mitigation = await fault.inject(shop, traffic);
  await until(since + (fault.seconds ?? FAULT_SECONDS) * 1000);
  // A busy machine can be late with the first failures.
  for (let extra = 0; traffic.ordersSince(since).failed < 10; extra++) {
    if (extra >= MAX_EXTRA_SECONDS) throw new UserError("The shop did not break. Try again on a less busy machine.");
    await sleep(1000);
  }
  return { since, mitigation };
}

/** Built-in overlays switch on by what is on PATH, so it holds only the clients of this shop's parts. */
function toolsOf(shop: Shop, { parts }: Fault): string[] {
  return [...(shop.repo.hasGit ? ["git"] : []), ...parts.flatMap((part) => PARTS[part].clients)];
}

function writeOverlays(shop: Shop, { overlay, reportDir }: DrillOptions): string {
  const own = dirname(shop.scope.write("overlay/overlay.yaml", stringify(overlayOf(shop, reportDir))));
  return [...(overlay ? [borrowOverlay(shop.scope, overlay)] : []), own].join(delimiter);
}

/** A practice may be left open for days. */
function rotateLogs(dir: string): void {
  try {
    for (const log of readdirSync(dir).flatMap((name) => (name.endsWith(".log") ? [join(dir, name)] : []))) {
      if (statSync(log).size < MAX_LOG_BYTES) continue;
      copyFileSync(log, `${log}.1`);
      truncateSync(log);
    }
  } catch {
    // The user may move or remove the logs, and that must not end the drill.
  }
}
