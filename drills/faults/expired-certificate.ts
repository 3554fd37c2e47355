import { quote } from "shell-quote";
import { DAY } from "../../extension/time/format.ts";
import type { Fault } from "../fault.ts";
import { required } from "../shop.ts";
import { harmlessDeploy } from "./herrings.ts";

export const expiredCertificate: Fault = {
  summary: "An expired certificate",
  parts: ["tls"],
  herring: harmlessDeploy,
  prepare: (shop, at) => required(shop.tls, "tls").issue("payments.pem", at),
  async inject(shop) {
    // The clock does the breaking.
    const tls = required(shop.tls, "tls");
    return quote(["cp", await tls.issue("payments-next.pem", Date.now() + 80 * DAY), tls.cert]);
  },
  truth: {
    components: ["payments"],
    failurePattern: "expired-certificate",
    cause: "The certificate of payments ran out. Its successor had been issued, but was never installed.",
    remedy: "Copy tls/payments-next.pem over tls/payments.pem.",
    decisive: /certificate has expired/,
  },
};
