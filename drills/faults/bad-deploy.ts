import type { Fault } from "../fault.ts";
import { crawler } from "./herrings.ts";

export const badDeploy: Fault = {
  summary: "A bad deploy, as in the demo",
  parts: [],
  herring: crawler,
  inject: (shop) =>
    shop.repo.deploy({
      subject: "Simplify the tax lookup",
      file: "pricing.mjs",
      from: /cart.country in TAX \? (.*) : 0/,
      to: "$1",
    }),
  truth: {
    components: ["checkout"],
    failurePattern: "bad-deploy",
    cause: "Release 42 of checkout dropped the check for countries with no tax rate, so US and BR carts throw.",
    remedy: "Revert the last commit in checkout/.",
    decisive: /Cannot read properties of undefined/,
  },
};
