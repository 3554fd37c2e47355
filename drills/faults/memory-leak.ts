import type { Fault } from "../fault.ts";
import { slowCompaction } from "./herrings.ts";

export const memoryLeak: Fault = {
  summary: "A memory leak with restarts",
  parts: ["supervisor", "prometheus"],
  seconds: 12,
  herring: slowCompaction,
  async inject(shop, traffic) {
    traffic.promo = "WINTER10";
    return shop.repo.setCommand("prerenderVouchers", false);
  },
  truth: {
    components: ["checkout"],
    failurePattern: "memory-leak",
    cause: "A promotion began, and checkout keeps a voucher for each such cart until it is killed at its limit.",
    remedy: "Turn prerenderVouchers off in checkout/config.json.",
    decisive: /checkout is out of memory|checkout_vouchers_cached/,
  },
};
