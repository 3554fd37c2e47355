import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Static, type TObject, Type } from "typebox";
import { Value } from "typebox/value";
import { messageOf, UserError } from "../shared/errors.ts";
import { readText } from "../shared/files.ts";
import { suggest } from "../shared/nearest.ts";
import { agentDir } from "../shared/paths.ts";
import { oneLine } from "../shared/text.ts";
import type { Connection, Provider } from "./provider.ts";
import { PROVIDERS } from "./providers/index.ts";

const KEY_PLACEHOLDER = "YOUR_API_KEY";
const EXAMPLE = `{
  "defaultProvider": "exa-main",
  "providers": [
    { "name": "exa-main", "type": "exa", "apiKey": "${KEY_PLACEHOLDER}" }
  ]
}`;

const DEFAULTS = {
  defaultSearchLimit: 5,
  defaultFetchTextMaxCharacters: 12_000,
  defaultFetchHighlightsMaxCharacters: 1000,
  timeoutSeconds: 30,
};

const Options = Type.Object({
  defaultSearchLimit: Type.Optional(Type.Integer({ minimum: 1, maximum: 25 })),
  defaultFetchTextMaxCharacters: Type.Optional(Type.Integer({ minimum: 1 })),
  defaultFetchHighlightsMaxCharacters: Type.Optional(Type.Integer({ minimum: 1 })),
  timeoutSeconds: Type.Optional(Type.Number({ exclusiveMinimum: 0, maximum: 600 })),
  baseUrl: Type.Optional(Type.String()),
});
const Entry = Type.Object({
  name: Type.String({ minLength: 1 }),
  type: Type.String(),
  apiKey: Type.Optional(Type.String()),
  options: Type.Optional(Options),
});
const Config = Type.Object({ defaultProvider: Type.Optional(Type.String()), providers: Type.Array(Entry) });

export type Settings = typeof DEFAULTS &
  Connection & { name: string; connect(connection: Connection): Promise<Provider> };

export function configPath(): string {
  return join(agentDir(), "web-search.json");
}

/** The provider of this name, or the default one. The file is read on each call, so a repair needs no restart. */
export function readSettings(wanted?: string): Settings {
  try {
    const { defaultProvider, providers } = readConfig();
    return toSettings(pickEntry(providers, wanted?.trim() || defaultProvider));
  } catch (error) {
    throw new UserError(`${messageOf(error)}\nThe file is ${configPath()}. A minimal one:\n${EXAMPLE}`);
  }
}

function readConfig(): Static<typeof Config> {
  if (!existsSync(configPath())) throw new Error("Web access is not set up: web-search.json does not exist.");
  const config = parseJson(readText(configPath()));
  if (Value.Check(Config, config)) return config;
  const [{ instancePath = "", message = "" } = {}] = Value.Errors(Config, config);
  throw wrongShape(`${instancePath.slice(1).replaceAll("/", ".") || "the top level"} ${message}.`);
}

function parseJson(text: string): unknown {
  if (!text.trim()) throw new Error("web-search.json is empty.");
  try {
    return JSON.parse(text, (_key, value) => value ?? undefined);
  } catch (error) {
    // The parser's own message quotes the file, and so perhaps the key.
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` at line ${text.slice(0, Number(position)).split("\n").length}` : "";
    throw new Error(
      `web-search.json is not valid JSON${where}. Use straight double quotes, and no comment or last comma.`,
    );
  }
}

function wrongShape(problem: string): Error {
  return new Error(`web-search.json has the wrong shape: ${problem}`);
}

function pickEntry(entries: Static<typeof Entry>[], wanted?: string): Static<typeof Entry> {
  const names = entries.map(({ name }) => name);
  const duplicate = names.find((name, position) => names.indexOf(name) < position);
  if (names.length === 0) throw new Error('web-search.json has no providers. Add one to "providers".');
  if (duplicate) throw new Error(`Duplicate provider name ${quoted(duplicate)}. Give each provider its own name.`);
  const entry = wanted || names.length > 1 ? entries.find(({ name }) => name === wanted) : entries[0];
  if (entry) return entry;
  const problem = wanted
    ? `Unknown provider ${quoted(wanted)}`
    : 'There are several providers and no "defaultProvider"';
  throw new Error(`${problem}. Configured: ${names.map(quoted).join(", ")}.`);
}

function toSettings(entry: Static<typeof Entry>): Settings {
  const { name, type, options = {} } = entry;
  refuseUnknownKeys(entry, Entry);
  refuseUnknownKeys(options, Options);
  const provider = `Provider ${quoted(name)}`;
  const connect = PROVIDERS.get(type.trim().toLowerCase());
  if (!connect)
    throw new Error(`${provider} has the unknown type ${quoted(type)}. ${suggest(type, [...PROVIDERS.keys()])}`);
  // Given no key, an SDK may take one from the environment.
  const apiKey = entry.apiKey?.trim();
  if (!apiKey || apiKey === KEY_PLACEHOLDER) throw new Error(`${provider} is missing its API key. Set its "apiKey".`);
  if (/[^!-~]/.test(apiKey)) {
    throw new Error(`${provider} has a space or a non-ASCII character in its "apiKey". Paste the key again.`);
  }
  return { ...DEFAULTS, ...options, name, connect, apiKey, baseUrl: gatewayOf(options.baseUrl) };
}

/** Ignoring a misspelt or misplaced `baseUrl` would send queries past the gateway. */
function refuseUnknownKeys(value: object, schema: TObject): void {
  const known = Object.keys(schema.properties);
  const key = Object.keys(value).find((key) => !known.includes(key));
  if (key === undefined) return;
  const fix = Object.hasOwn(Options.properties, key) ? 'Move it into "options".' : suggest(key, known);
  throw wrongShape(`unknown key ${quoted(key)}. ${fix}`);
}

function gatewayOf(baseUrl?: string): string | undefined {
  if (baseUrl === undefined) return undefined;
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname)
    return url.href.replace(/\/+$/, "");
  throw wrongShape("options.baseUrl must be an http or https URL, with no login and no query.");
}

function quoted(text: string): string {
  return `"${oneLine(text, 60)}"`;
}
