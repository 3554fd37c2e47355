import type { Fault } from "../fault.ts";
import { badDeploy } from "./bad-deploy.ts";
import { deadUpstream } from "./dead-upstream.ts";
import { expiredCertificate } from "./expired-certificate.ts";
import { lockQueue } from "./lock-queue.ts";
import { memoryLeak } from "./memory-leak.ts";
import { redisMaxmemory } from "./redis-maxmemory.ts";
import { retryStorm } from "./retry-storm.ts";

export const FAULTS: ReadonlyMap<string, Fault> = new Map([
  ["bad-deploy", badDeploy],
  ["lock-queue", lockQueue],
  ["redis-maxmemory", redisMaxmemory],
  ["memory-leak", memoryLeak],
  ["retry-storm", retryStorm],
  ["expired-certificate", expiredCertificate],
  ["dead-upstream", deadUpstream],
]);
