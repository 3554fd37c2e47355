import { quote } from "shell-quote";
import type { Fault } from "../fault.ts";
import { required } from "../shop.ts";
import { slowCompaction } from "./herrings.ts";

export const deadUpstream: Fault = {
  summary: "One dead upstream behind nginx",
  parts: ["nginx"],
  herring: slowCompaction,
  async inject(shop) {
    const nginx = required(shop.nginx, "nginx");
    const victim = shop.service("checkout-2");
    await victim.stop();
    const markDown = quote(["sed", "-i.bak", `s/:${victim.port} max_fails=0/& down/`, nginx.configFile]);
    return `${markDown} && kill -HUP ${nginx.pid}`;
  },
  truth: {
    components: ["checkout", "upstream"],
    failurePattern: "dead-upstream",
    cause: "checkout-2 died, and nginx, with max_fails=0 and no second try, still sends it every third request.",
    remedy: "Mark that server down in nginx.conf, and reload nginx.",
    decisive: /connect\(\) failed/,
  },
};
