import type { Part, Shop } from "./shop.ts";
import type { Traffic } from "./traffic.ts";

/** Something harmless that begins with the incident. */
export interface Herring {
  says: string;
  start(shop: Shop, traffic: Traffic): unknown;
}

export interface Truth {
  /** The names that count as the faulty component; the first is the usual one. */
  components: string[];
  failurePattern: string;
  cause: string;
  remedy: string;
  /** Words that only this fault puts in a first look, and that point past the symptom. */
  decisive: RegExp;
}

/** One drill. Its file in faults/ is also its truth file, which the investigation must not read. */
export interface Fault {
  summary: string;
  parts: Part[];
  /** How long the fault acts before the alert; 7 by default. */
  seconds?: number;
  herring: Herring;
  /** Runs before the baseline, for a fault that is due at the time `at`. */
  prepare?(shop: Shop, at: number): Promise<unknown>;
  /** Breaks the shop, and returns a shell command that mends it. */
  inject(shop: Shop, traffic: Traffic): Promise<string>;
  truth: Truth;
}
