import type { Connection, Provider } from "../provider.ts";
import { connectExa } from "./exa.ts";

/** By the `type` that web-search.json gives. */
export const PROVIDERS = new Map<string, (connection: Connection) => Promise<Provider>>([["exa", connectExa]]);
