import { setTimeout as sleep } from "node:timers/promises";
import type { Fault } from "../fault.ts";
import { crawler } from "./herrings.ts";

export const retryStorm: Fault = {
  summary: "A slow dependency with a retry storm",
  parts: ["prometheus"],
  seconds: 10,
  herring: crawler,
  async inject(shop) {
    // The stall starts the storm. Afterwards payments could serve every order, but not every retry.
    await shop.tune("payments", { bankMs: 1500 });
    await sleep(1500);
    await shop.tune("payments", { bankMs: 250 });
    return shop.repo.setCommand("chargeRetries", 0);
  },
  truth: {
    components: ["payments", "checkout"],
    failurePattern: "retry-storm",
    cause: "Payments slowed down, and checkout's retries, with no back-off, keep its queue full of abandoned work.",
    remedy: "Set chargeRetries to 0 in checkout/config.json.",
    decisive: /retrying charge at payments|checkout_charge_retries/,
  },
};
