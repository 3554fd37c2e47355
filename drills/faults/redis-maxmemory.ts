import type { Fault } from "../fault.ts";
import { required } from "../shop.ts";
import { failingWebhook } from "./herrings.ts";

// A script that has begun to write may finish, so this leaves Redis well over its limit.
const WARM_CACHE = "for id = 1, 2500 do redis.call('SET', 'recommendations:' .. id, string.rep('x', 4000)) end";

export const redisMaxmemory: Fault = {
  summary: "Redis at maxmemory",
  parts: ["redis"],
  herring: failingWebhook,
  async inject(shop) {
    const redis = required(shop.redis, "redis");
    await redis.command("EVAL", WARM_CACHE, "0");
    return `redis-cli -u ${redis.url} CONFIG SET maxmemory 64mb`;
  },
  truth: {
    components: ["redis", "sessions", "cache"],
    failurePattern: "redis-maxmemory",
    cause: "A job filled Redis with recommendations that never expire; under noeviction it refuses every session.",
    remedy: "Raise maxmemory, or delete the recommendations.",
    decisive: /OOM command not allowed|errorstat_OOM:count=[1-9]/,
  },
};
