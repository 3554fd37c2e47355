import type { Herring } from "../fault.ts";

export const crawler: Herring = {
  says: "A scanner began to ask for pages that do not exist, and got 404s.",
  start: (_shop, traffic) => {
    traffic.crawler = true;
  },
};

export const harmlessDeploy: Herring = {
  says: "Checkout was deployed just before, but only its thank-you text changed.",
  start: (shop) =>
    shop.repo.deploy({ subject: "Update the order flow's copy", file: "pricing.mjs", from: "Thank you", to: "Thanks" }),
};

export const slowCompaction: Herring = {
  says: "The ledger warned of slow compaction, which runs in the background and delayed no order.",
  start: (shop) => shop.tune("ledger", { compactionMs: 700 }),
};

export const failingWebhook: Herring = {
  says: "Payments logged errors about an analytics webhook, which no order waits for.",
  start: (shop) => shop.tune("payments", { webhookFails: true }),
};
